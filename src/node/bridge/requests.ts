import { extname } from 'node:path';
import type { EnsembleResult, Result } from '../../library/catalogue.js';
import { environmentOf } from '../../library/environment.js';
import type { Environment, RunOptions } from '../../run/options.js';
import type { QutipProblem } from '../../solvers/qutip/problem.js';
import { withJobFile } from '../cli/job-file.js';
import { checkFormat, RESULT_FORMATS, sheetOf, writePlot, writeResult } from '../cli/outputs.js';
import { PICTURE_FORMATS } from '../cli/pictures.js';
import { summaryOf } from '../cli/summary.js';
import { fileReader, readLimited } from '../files.js';
import { nodePlatform } from '../platform.js';
import { runResumably } from '../resumable.js';
import { FlatArray } from './values.js';

interface JobRequest {
  /** The job, or the path of its file. */
  job: unknown;
  /** Where the files that a job names are found, if it is not a file itself. */
  folder: string;
  options: Pick<RunOptions, 'backend' | 'threads'>;
}

export type Request =
  | ({ type: 'run'; checkpoint?: string } & JobRequest)
  | ({ type: 'plan' } & JobRequest)
  | { type: 'qutip'; problem: QutipProblem; options: JobRequest['options'] }
  | { type: 'load'; path: string }
  | { type: 'save'; result: Result | EnsembleResult; path: string }
  | { type: 'summary' | 'svg'; result: Result | EnsembleResult };

interface Listener extends Pick<RunOptions, 'signal' | 'onProgress'> {
  tell(message: string): void;
}

/** The most that Node reads at once. */
const MOST_RESULT_BYTES = 2 ** 31 - 1;

function environmentFor(options: RunOptions, { signal, onProgress }: Listener): Environment {
  return environmentOf(nodePlatform(), { ...options, signal, onProgress });
}

function withJob<T>(
  { job, folder, options }: JobRequest,
  listener: Listener,
  use: (input: unknown, environment: Environment) => Promise<T>,
): Promise<T> {
  const start = (input: unknown, readFile: Environment['readFile']) =>
    use(input, environmentFor({ ...options, readFile }, listener));
  if (typeof job !== 'string') return start(job, fileReader(folder));
  return withJobFile(job, ({ input, readFile }) => start(input, readFile));
}

export async function answer(request: Request, listener: Listener): Promise<unknown> {
  switch (request.type) {
    case 'run':
      return withJob(request, listener, (input, environment) =>
        runResumably(input, environment, request.checkpoint, listener.tell),
      );
    case 'plan':
      return withJob(request, listener, (await import('../../run/plan.js')).planJob);
    case 'qutip': {
      const { answerQutip } = await import('../../solvers/qutip/answer.js');
      const { rho, ados, ...rest } = await answerQutip(request.problem, environmentFor(request.options, listener));
      const flat = (pairs: Float64Array) => new FlatArray(pairs, [pairs.length / 2], true);
      return { ...rest, rho: flat(rho), ados: ados && flat(ados) };
    }
    case 'load': {
      const { readResult } = await import('../../library/saved-result.js');
      return readResult(await readLimited(request.path, MOST_RESULT_BYTES), request.path);
    }
    case 'save':
      await checkFormat(request.path, 'path', [...RESULT_FORMATS, ...PICTURE_FORMATS]);
      return (RESULT_FORMATS.includes(extname(request.path).toLowerCase()) ? writeResult : writePlot)(
        request.result,
        request.path,
      );
    case 'summary':
      return summaryOf(request.result, []);
    case 'svg':
      return sheetOf(request.result);
  }
}
