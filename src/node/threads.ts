import { Worker } from 'node:worker_threads';
import type { Thread } from '../engine/platform.js';

/** `handler` is the source of the function that takes the thread's messages. */
export function startThread(handler: string): Thread {
  const worker = new Worker(`require('node:worker_threads').parentPort.on('message', ${handler});`, {
    eval: true,
    execArgv: [],
    env: {},
    trackUnmanagedFds: false,
    resourceLimits: { codeRangeSizeMb: 16 },
  });
  // A thread that cannot start claims no work, and the others do its share.
  worker.on('error', () => {});
  worker.unref();
  // Node waits for the thread to end before it exits, so the result can be written meanwhile.
  return { post: (message) => worker.postMessage(message), stop: async () => void worker.terminate() };
}
