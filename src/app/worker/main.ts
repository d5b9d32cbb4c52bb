// The worker that does all the computing, so that the page itself never waits.

import { benchmark } from '../../benchmark/kernel.js';
import { BackendPool } from '../../engine/backend-pool.js';
import { browserPlatform } from '../../engine/browser-platform.js';
import { describeError, InputError, RunError, WebheomError } from '../../errors.js';
import { readMatrixFile } from '../../input/data-files.js';
import { parseJobText } from '../../input/job-text.js';
import { readTable } from '../../input/table.js';
import { prepareJob } from '../../job/prepare.js';
import { viewOf } from '../../library/catalogue.js';
import { environmentOf } from '../../library/environment.js';
import { holdsResult, readResult } from '../../library/saved-result.js';
import { figuresOf, figuresOfBaths } from '../../output/figures.js';
import { firstPointOf } from '../../run/ensemble/grid.js';
import { planJob } from '../../run/plan.js';
import { type Progress, StoppedError } from '../../run/result.js';
import { fileNamed } from '../job/source.js';
import { keep, recall } from '../storage.js';
import { runResumably } from './checkpoint.js';
import { ProgressBatch } from './progress-batch.js';
import type { Calls, Fault, FileRole, Finished, Order, Request } from './protocol.js';

type Handler<Name extends keyof Calls> = (
  argument: Calls[Name]['argument'],
  update: (update: Calls[Name]['update']) => void,
) => Promise<Calls[Name]['answer']>;

const JOB_NAME = 'the job';
const stopper = new AbortController();

async function opened({ text, files, backend }: Order) {
  const environment = environmentOf(browserPlatform(), { backend }, async (path) => {
    const bytes = fileNamed(files, path);
    if (bytes) return bytes;
    throw new InputError(path, 'the page does not have this file', 'Drop it on the page, or choose Open file');
  });
  const { value } = await parseJobText(text, JOB_NAME);
  return { job: await prepareJob(value, environment), environment };
}

/** With an id, the result is stored under it. Figures are not: a later release draws its own. */
async function finish(result: Finished['result'], id?: string): Promise<Finished> {
  const isKept =
    !id ||
    (await keep('result', id, result).then(
      () => true,
      () => false,
    ));
  const view = await viewOf(result);
  return { result, figures: await figuresOf(result, view), headlines: view.headlines(result), isKept };
}

async function deviceOf(backend: 'webgpu' | 'webgl'): Promise<string | undefined> {
  const pool = new BackendPool({ platform: browserPlatform(), backend });
  try {
    return (await pool.choose({ reals: 0, applications: 0, cpuBytes: 0, doublePrecision: false })).device;
  } catch {
    return undefined;
  } finally {
    await pool.dispose();
  }
}

/** A square table is a Hamiltonian, a narrow one a density, and a wide one or an archive of arrays a map C(t). */
function roleOf(name: string, bytes: Uint8Array): FileRole {
  try {
    readMatrixFile(bytes, { name, into: 'natural', role: 'energy', note() {} });
    return 'hamiltonian';
  } catch {
    if (/\.(npz|json)$/i.test(name)) return 'map';
    const { re } = readTable(bytes, name, { finiteColumns: 0 });
    return re.length <= re[0].length + 1 ? 'hamiltonian' : re[0].length < 5 ? 'density' : 'map';
  }
}

const HANDLERS: { [Name in keyof Calls]: Handler<Name> } = {
  devices: async () => ({
    webgpu: await deviceOf('webgpu'),
    webgl: await deviceOf('webgl'),
    threads: browserPlatform().threads,
  }),

  async check(order, update) {
    const { job, environment } = await opened(order);
    update(await planJob(job, environment));
    return figuresOfBaths(await prepareJob(firstPointOf(job), environment), job);
  },

  async run(order, update) {
    const { job, environment } = await opened(order);
    update({ job });
    const batch = new ProgressBatch(update);
    try {
      const watched = { ...environment, signal: stopper.signal, onProgress: (one: Progress) => batch.add(one) };
      const result = await runResumably(order.id, job, watched, (message) => update({ message }));
      return { stopped: false, finished: await finish(result, order.id) };
    } catch (error) {
      if (!(error instanceof StoppedError)) throw error;
      return { stopped: true, finished: error.partial && (await finish(error.partial, order.id)) };
    } finally {
      batch.flush();
    }
  },

  open: async ({ id, name, bytes }) =>
    holdsResult(bytes, name) ? finish(await readResult(bytes, name), id) : undefined,

  async reopen(id) {
    const result = await recall('result', id);
    if (!result) throw new RunError('The browser no longer has the result of this run.');
    return finish(result);
  },

  guessRole: async ({ name, bytes }) => roleOf(name, bytes),
  benchmark: (backend, update) => benchmark(browserPlatform(), backend, update),
};

/** The line of the key or the syntax error that an error is about. */
async function faultOf(error: unknown, text = ''): Promise<Fault> {
  const message = describeError(error);
  if (!(error instanceof WebheomError)) return { message: `${message}. This is a fault in webheom: please report it.` };
  if (!(error instanceof InputError) || !text) return { message };
  const [, place, number] = /^(.*?)(?::(\d+))?$/s.exec(error.where) ?? [];
  if (place === JOB_NAME && number) return { message: message.slice(error.where.length + 2), line: Number(number) };
  const parsed = await parseJobText(text, JOB_NAME).catch(() => undefined);
  return { message, line: await parsed?.lineOf(error.where) };
}

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  if (data === 'stop') return stopper.abort();
  try {
    const handler = HANDLERS[data.name] as Handler<keyof Calls>;
    postMessage({ answer: await handler(data.argument, (update) => postMessage({ update })) });
  } catch (error) {
    const text = data.name === 'check' || data.name === 'run' ? data.argument.text : undefined;
    postMessage({ fault: await faultOf(error, text) });
  }
});
