import { WebheomError } from '../errors.js';
import { pointsOf } from '../job/ensemble/points.js';
import { type EnsembleResult, isEnsemble } from '../job/ensemble/result.js';
import type { Result } from '../job/result.js';
import { bathFigures } from './bath-figures.js';
import type { Figure } from './view.js';
import { viewOf } from './views/index.js';

/** Every figure of a result: its task's, then its baths'. */
export async function figuresOf(result: Result | EnsembleResult): Promise<Figure[]> {
  const first = isEnsemble(result) ? pointsOf(result).find((point) => point) : result;
  // A task without a hierarchy never uses the job's expansion, which may then be one that cannot be made.
  const baths = await (first ? bathFigures(first.job) : Promise.resolve([])).catch((error) =>
    error instanceof WebheomError ? [] : Promise.reject(error),
  );
  const remark = result.job.sweep ? ', at the first point' : '';
  return [...viewOf(result).figures(result), ...baths.map((figure) => ({ ...figure, title: figure.title + remark }))];
}
