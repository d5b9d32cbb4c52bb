import { describeError, InputError } from '../errors.js';
import { decodeText, startsWith } from '../input/decode.js';
import { outlineOfJson } from '../input/nesting.js';
import { shown } from '../input/wording.js';
import { isTree, type Tree } from '../job/paths.js';
import { readJob } from '../job/schema/reader.js';
import { fromNpz } from '../output/from-npz.js';
import type { EnsembleResult } from '../run/ensemble/result.js';
import { RESULT_FORMAT, type Result } from '../run/result.js';
import { jobSchema, viewOf } from './catalogue.js';

const REMEDY = 'Give a .json or .npz file that webheom run or webheom merge wrote';

function dataIn(bytes: Uint8Array, name: string): unknown {
  if (startsWith(bytes, 'PK')) return fromNpz(bytes, name);
  const text = decodeText(bytes, name);
  outlineOfJson(text, name);
  try {
    return JSON.parse(text);
  } catch {
    const problem = /^\s*\{/.test(text)
      ? 'the JSON is truncated or damaged'
      : 'this is neither JSON nor an NPZ archive';
    throw new InputError(name, problem, REMEDY);
  }
}

const isResult = (data: unknown): data is Tree =>
  isTree(data) && 'format' in data && isTree(data.job) && isTree(data.run);

/** Whether a file holds a result, as against a job or other data. It may still be damaged. */
export function holdsResult(bytes: Uint8Array, name: string): boolean {
  try {
    return isResult(dataIn(bytes, name));
  } catch {
    return false;
  }
}

/** A result that was saved as JSON or NPZ, by this or an earlier release. Its view is known to be able to show it. */
export async function readResult(bytes: Uint8Array, name: string): Promise<Result | EnsembleResult> {
  const data = dataIn(bytes, name);
  if (!isResult(data)) {
    const isJob = isTree(data) && 'task' in data;
    throw new InputError(name, isJob ? 'this is a job, and not its result' : 'this is no result', REMEDY);
  }
  if (data.format !== RESULT_FORMAT) {
    const problem = `the result has the format ${shown(data.format)}, and this webheom reads ${RESULT_FORMAT}`;
    throw new InputError(name, problem, 'Open it with the webheom that wrote it');
  }
  try {
    const warnings = Array.isArray(data.warnings) ? data.warnings.map(String) : [];
    const result = { ...data, warnings, job: readJob(data.job, jobSchema).job } as Result;
    const view = await viewOf(result);
    view.figures(result);
    view.headlines(result);
    return result;
  } catch (error) {
    const reason = error instanceof InputError ? ` (in its job, ${describeError(error).replace(/\.$/, '')})` : '';
    throw new InputError(name, `the result is incomplete or has been changed${reason}`, REMEDY);
  }
}
