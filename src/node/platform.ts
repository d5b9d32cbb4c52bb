import { availableParallelism, cpus, totalmem } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import type { Platform } from '../engine/platform.js';
import { addressLimit, controlGroupMemory, hasCheckedMemory } from './limits.js';
import { threadSeconds } from './thread-time.js';
import { startThread } from './threads.js';

const USABLE_SHARE_OF_MEMORY = 0.8;
/** Addresses that Node takes for itself, and a generous allowance for each thread's stack, heap and code. */
const ADDRESSES_OF_NODE = 1e9;
const ADDRESSES_PER_THREAD = 4e8;
/** A guarded memory takes 10 GiB of addresses for 4 GiB of data. */
const GUARDED_SHARE = 0.4;

let platform: Platform | undefined;

/** Asking the system takes as long as a small job, so it is done once. */
export function nodePlatform(): Platform {
  platform ??= inspectPlatform();
  return { ...platform };
}

function inspectPlatform(): Platform {
  const addresses = addressLimit() - ADDRESSES_OF_NODE;
  const checked = hasCheckedMemory();
  const limits = [
    totalmem(),
    process.constrainedMemory() || Infinity,
    controlGroupMemory(),
    (checked ? 0.8 : GUARDED_SHARE) * addresses,
  ];
  return {
    runtime: `node ${process.versions.node}`,
    processor: cpus()[0]?.model.trim() ?? process.arch,
    threads: Math.max(1, Math.min(availableParallelism(), Math.floor(addresses / ADDRESSES_PER_THREAD))),
    memory: USABLE_SHARE_OF_MEMORY * Math.min(...limits),
    // The last piece reserves more than it fills, and a run may have two backends.
    pieceBytes: checked ? addresses / 6 : undefined,
    // V8 looks at the flag whenever it compiles a function, so it stays on.
    enableRelaxedSimd: process.versions.node.startsWith('20.')
      ? () => setFlagsFromString('--experimental-wasm-relaxed-simd')
      : undefined,
    threadSeconds,
    startThread,
    gpu: async (options) => (await import('./dawn.js')).nodeGpu(options),
  };
}
