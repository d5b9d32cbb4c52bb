import { WebheomError } from '../errors.js';
import type { Job } from '../job/schema/job.js';
import { pointsOf } from '../run/ensemble/points.js';
import { type EnsembleResult, isEnsemble } from '../run/ensemble/result.js';
import type { Result } from '../run/result.js';
import { bathFigures } from './bath-figures.js';
import type { Figure } from './view.js';
import type { ResultView } from './view-for.js';

/** The figures of the baths of `job`, as they are in its first run. */
export async function figuresOfBaths(firstRun: Job, job: Job): Promise<Figure[]> {
  // A task without a hierarchy never uses the job's expansion, which may then be one that cannot be made.
  const figures = await bathFigures(firstRun).catch((error) =>
    error instanceof WebheomError ? [] : Promise.reject(error),
  );
  return job.sweep ? figures.map((figure) => ({ ...figure, title: `${figure.title}, at the first point` })) : figures;
}

/** Every figure of a result: its task's, then its baths'. */
export async function figuresOf(result: Result | EnsembleResult, view: ResultView): Promise<Figure[]> {
  const first = isEnsemble(result) ? pointsOf(result).find((point) => point) : result;
  return [...view.figures(result), ...(first ? await figuresOfBaths(first.job, result.job) : [])];
}
