import { availableParallelism, cpus, totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Platform } from '../engine/platform.js';
import { threadSeconds } from './thread-time.js';

const USABLE_SHARE_OF_MEMORY = 0.8;

export function nodePlatform(): Platform {
  return {
    runtime: `node ${process.versions.node}`,
    processor: cpus()[0]?.model.trim() ?? process.arch,
    threads: availableParallelism(),
    memory: USABLE_SHARE_OF_MEMORY * Math.min(totalmem(), process.constrainedMemory() || Infinity),
    threadSeconds,
    startThread(handler) {
      const source = `require('node:worker_threads').parentPort.on('message', ${handler});`;
      const worker = new Worker(source, { eval: true, execArgv: [], env: {}, trackUnmanagedFds: false });
      // A thread that cannot start claims no work, and the others do its share.
      worker.on('error', () => {});
      worker.unref();
      return { post: (message) => worker.postMessage(message), stop: async () => void (await worker.terminate()) };
    },
    gpu: async (options) => (await import('./dawn.js')).nodeGpu(options),
  };
}
