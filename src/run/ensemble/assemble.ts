import { RunError } from '../../errors.js';
import { type Tree, withValue } from '../../job/paths.js';
import type { Job } from '../../job/schema/job.js';
import { RESULT_FORMAT, type RunSummary } from '../result.js';
import { coordinatesOf, describePoint, type Grid } from './grid.js';
import type { EnsembleResult, SweepPoint } from './result.js';
import { halves, type ShardPart, type Span } from './shards.js';
import { stack } from './stack.js';
import { type Counted, EMPTY_TALLY, joinCounted, joinRuns, joinTallies, mapNumbers, type Tally } from './tally.js';

/** Joins the parts of one point up the tree of `halves`. Samples that no part holds are left out. */
function gather(span: Span, parts: ShardPart[]): Tally {
  const inside = parts.filter(({ from, to }) => from >= span.from && to <= span.to);
  if (inside.length === 0) return EMPTY_TALLY;
  const whole = inside.find(({ from, to }) => from === span.from && to === span.to);
  if (whole) return whole.tally;
  const [left, right] = halves(span);
  return joinTallies(gather(left, inside), gather(right, inside));
}

function treeOf(entries: [string, unknown][]): Tree {
  return entries.reduce<Tree>((tree, [key, value]) => withValue(tree, key, value), {});
}

/** The means with their standard errors √(Σ(x − mean)² / n(n − 1)). */
function averagedOutput({ count, values, squares }: Tally): Tree {
  const standardError = (sum: number) => Math.sqrt(sum / (count * (count - 1)));
  const errors = Object.entries(squares).map(([key, sums]): [string, unknown] => [
    key,
    mapNumbers([sums], standardError),
  ]);
  return { ...treeOf(Object.entries(values)), standard_error: treeOf(errors) };
}

function sampleWarnings(tally: Tally, samples: number): string[] {
  const among = ({ count, sample }: Counted) => `${count} of ${samples} samples, first in sample ${sample + 1}`;
  const missing = tally.failures.length === 0 && tally.count < samples;
  return [
    ...(missing ? [`The run was stopped: the mean is over ${tally.count} of ${samples} samples.`] : []),
    ...tally.failures.map(
      (failure) => `The mean may be biased: it leaves out failed runs (${among(failure)}): ${failure.message}`,
    ),
    ...tally.warnings.map((warning) => `In ${among(warning)}: ${warning.message}`),
  ];
}

function whyNoResult({ count, failures, values, squares }: Tally, job: Job): string | undefined {
  if (count === 0) return failures[0]?.message ?? 'The run was stopped before this point.';
  const uneven = job.disorder && Object.keys(values).find((key) => !(key in squares) && values[key] === null);
  return uneven ? `The samples differ in their ${uneven}, so they have no mean. Pin that grid in the job.` : undefined;
}

function pointOf(job: Job, grid: Grid, index: number, tally: Tally): { point: SweepPoint; output?: Tree } {
  const at = coordinatesOf(grid, index);
  const error = whyNoResult(tally, job);
  if (error !== undefined || !tally.run) return { point: { at, settings: {}, warnings: [], run: null, error } };
  const { settings, run, count } = tally;
  if (!job.disorder) {
    return {
      point: { at, settings, warnings: tally.warnings.map(({ message }) => message), run },
      output: tally.values,
    };
  }
  const converged = count < grid.samples ? false : run.converged;
  const warnings = sampleWarnings(tally, grid.samples);
  return {
    point: { at, settings, warnings, run: { ...run, converged }, samples: count },
    output: averagedOutput(tally),
  };
}

/** One line for each kind of trouble; the points keep their own in full. */
function sweepWarnings(points: SweepPoint[]): string[] {
  const count = (messagesOf: (point: SweepPoint) => string[]) =>
    joinCounted(points.map((point, sample) => messagesOf(point).map((message) => ({ message, sample, count: 1 }))));
  const where = ({ sample, count }: Counted) =>
    `${describePoint(points[sample].at)}${count > 1 ? ` (and ${count - 1} more like it)` : ''}`;
  return [
    ...count(({ error }) => (error ? [error] : [])).map((error) => `No result at ${where(error)}: ${error.message}`),
    ...count(({ warnings }) => warnings).map((warning) => `At ${where(warning)}: ${warning.message}`),
  ];
}

/** The result of a sweep or ensemble, from its parts in any order. Throws when not one point has a result. */
export function assemble(job: Job, grid: Grid, parts: ShardPart[]): EnsembleResult {
  const partsOf = Array.from({ length: grid.points }, (): ShardPart[] => []);
  for (const part of parts) partsOf[part.point].push(part);
  const finished = partsOf.map((own, index) => pointOf(job, grid, index, gather({ from: 0, to: grid.samples }, own)));
  const points = finished.map(({ point }) => point);
  const total = points.reduce<RunSummary | null>((sum, { run }) => joinRuns(sum, run), null);
  if (!total) throw new RunError(`${job.sweep ? 'No point has a result' : 'There is no mean'}. ${points[0].error}`);
  if (!job.sweep) {
    const { warnings, samples } = points[0];
    return { format: RESULT_FORMAT, job, warnings, run: total, samples, ...finished[0].output };
  }
  const shape = grid.axes.map(({ values }) => values.length);
  const outputs = finished.map(({ output }) => output);
  const { stacked, shared } = stack(outputs, points, shape);
  return {
    format: RESULT_FORMAT,
    job,
    warnings: sweepWarnings(points),
    run: { ...total, converged: points.some(({ run }) => !run) ? false : total.converged },
    axes: Object.fromEntries(grid.axes.map(({ name, values }) => [name, values])),
    ...stacked,
    sweep: { shape, shared, points },
  };
}
