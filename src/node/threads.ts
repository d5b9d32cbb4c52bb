import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Thread } from '../engine/platform.js';

/** The first message is the source of the function that takes the others. */
const SOURCE = `const { parentPort } = require('node:worker_threads');
  parentPort.once('message', (handler) => parentPort.on('message', new Function('return ' + handler)()));`;

let spare: Worker | undefined;

function startWorker(): Worker {
  const worker = new Worker(SOURCE, {
    eval: true,
    execArgv: [],
    env: {},
    trackUnmanagedFds: false,
    resourceLimits: { codeRangeSizeMb: 16 },
  });
  // A thread that cannot start claims no work, and the others do its share.
  worker.on('error', () => {});
  worker.unref();
  return worker;
}

/** Lets the first thread boot on an idle core while the job is read, which a run of half a second notices. */
export function startSpareThread(): void {
  if (availableParallelism() > 1) spare ??= startWorker();
}

export function startThread(handler: string): Thread {
  const worker = spare ?? startWorker();
  spare = undefined;
  worker.postMessage(handler);
  // Node waits for the thread to end before it exits, so the result can be written meanwhile.
  return { post: (message) => worker.postMessage(message), stop: async () => void worker.terminate() };
}
