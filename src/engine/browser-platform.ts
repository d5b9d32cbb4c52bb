import type { Platform } from './platform.js';

/** Browsers report at most 8 GB, or nothing. */
const ASSUMED_GIGABYTES = 8;

export function browserPlatform(): Platform {
  const { userAgent, hardwareConcurrency, gpu, deviceMemory } = navigator as Navigator & { deviceMemory?: number };
  return {
    runtime: userAgent,
    processor: 'WebAssembly SIMD',
    threads: globalThis.crossOriginIsolated && typeof Worker === 'function' ? hardwareConcurrency : 1,
    memory: 0.75e9 * (deviceMemory ?? ASSUMED_GIGABYTES),
    startThread(handler) {
      const url = URL.createObjectURL(
        new Blob([`onmessage = ({ data }) => (${handler})(data);`], { type: 'text/javascript' }),
      );
      const worker = new Worker(url);
      // A thread that cannot start claims no work, and the others do its share.
      worker.onerror = (event) => event.preventDefault();
      return {
        post: (message) => worker.postMessage(message),
        async stop() {
          worker.terminate();
          URL.revokeObjectURL(url);
        },
      };
    },
    gpu: async () => gpu,
  };
}
