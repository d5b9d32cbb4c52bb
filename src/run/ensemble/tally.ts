import * as z from 'zod';
import type { Stored } from '../../engine/stored.js';
import { differences, isTree, type Tree, valueAt } from '../../job/paths.js';
import type { Job } from '../../job/schema/job.js';
import { count } from '../../job/schema/parts.js';
import { finiteOrNull } from '../../math/vector.js';
import { RESULT_FORMAT, type Result, type RunSummary } from '../result.js';
import type { AnyTask } from '../task.js';
import { joinUsed, usedShape } from '../used.js';

const MAX_WARNINGS = 20;

/** Messages that differ only in their numbers are counted as one. */
export interface Counted {
  /** The first of them, and the sample (from 0) that it came from. */
  message: string;
  sample: number;
  count: number;
}

/** What some runs of one point came to, in a size that does not grow with their number. */
export interface Tally {
  /** The runs that gave a result. */
  count: number;
  /** Without disorder, the task's output. With it, the grids and the means, by dotted key. */
  values: Tree;
  /** Σ (x − mean)², for each of the means. */
  squares: Tree;
  settings: Tree;
  run: RunSummary | null;
  warnings: Counted[];
  failures: Counted[];
}

export const runShape = () =>
  z.looseObject({ ...usedShape(), ados: count, seconds: z.number(), versions: z.looseObject({ webheom: z.string() }) });

/** As shards and checkpoints hold a tally. Its values are a result's, so it has the result's version. */
export const STORED_TALLY: Stored<Tally> = {
  version: RESULT_FORMAT,
  shape() {
    const tree = z.record(z.string(), z.unknown());
    const counted = z.array(z.object({ message: z.string(), sample: count, count }));
    const run = runShape().pipe(z.custom<RunSummary & Tree>()).nullable();
    return z.object({ count, values: tree, squares: tree, settings: tree, run, warnings: counted, failures: counted });
  },
};

export const EMPTY_TALLY: Tally = {
  count: 0,
  values: {},
  squares: {},
  settings: {},
  run: null,
  warnings: [],
  failures: [],
};

const isNumbers = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((entry) => typeof entry === 'number');

/** The innermost arrays hold nearly all the numbers, so they have a loop of their own. */
function mapRows([a, b = a, c = a, d = a]: number[][], map: (...numbers: number[]) => number): (number | null)[] {
  return a.map((value, k) => finiteOrNull(map(value, b[k], c[k], d[k])));
}

/** Maps numbers that stand at the same place in several nested arrays or objects. Null where any has no number. */
export function mapNumbers(inputs: unknown[], map: (...numbers: number[]) => number): unknown {
  const [first] = inputs;
  const under = (key: string | number) =>
    mapNumbers(
      inputs.map((input) => (input as Tree | null | undefined)?.[key]),
      map,
    );
  if (inputs.length <= 4 && inputs.every(isNumbers)) return mapRows(inputs, map);
  if (Array.isArray(first)) return first.map((_, index) => under(index));
  if (isTree(first)) return Object.fromEntries(Object.keys(first).map((key) => [key, under(key)]));
  const value = inputs.every((input) => typeof input === 'number') ? map(...inputs) : Number.NaN;
  return finiteOrNull(value);
}

/** `ensemble` is the job that `result` is one run of. */
export function tallyOf(ensemble: Job, task: AnyTask, sample: number, result: Result): Tally {
  const { format: _, job, warnings, run, ...output } = result;
  const counted = warnings.map((message) => ({ message, sample, count: 1 }));
  const tally = { ...EMPTY_TALLY, count: 1, run, warnings: counted };
  if (!ensemble.disorder) {
    const changes = differences({ ...ensemble, sweep: undefined }, job);
    return { ...tally, values: output, settings: Object.fromEntries(changes.map(([key, to]) => [key, to ?? null])) };
  }
  const present = (keys: string[]) =>
    keys.map((key) => [key, valueAt(output, key)] as const).filter(([, value]) => value !== undefined);
  const { grids, means } = task.averages(ensemble.task);
  return {
    ...tally,
    values: Object.fromEntries(present([...grids, ...means])),
    squares: Object.fromEntries(present(means).map(([key, value]) => [key, mapNumbers([value], () => 0)])),
  };
}

export function failedTally(sample: number, message: string): Tally {
  return { ...EMPTY_TALLY, failures: [{ message, sample, count: 1 }] };
}

export function joinCounted(lists: Counted[][]): Counted[] {
  const kinds = new Map<string, Counted>();
  for (const entry of lists.flat()) {
    const kind = entry.message.replace(/-?\d[\d.,]*(e[-+]?\d+)?/g, '#');
    const known = kinds.get(kind);
    if (known) known.count += entry.count;
    else if (kinds.size < MAX_WARNINGS) kinds.set(kind, { ...entry });
  }
  return [...kinds.values()];
}

/** The work of both, and the worse of their errors. */
export function joinRuns(a: RunSummary | null, b: RunSummary | null): RunSummary | null {
  if (!a || !b) return a ?? b;
  const { search: _, reorganization: __, ...first } = a.precision === 'double' && b.precision === 'single' ? b : a;
  const errors = [a.error_estimate, b.error_estimate].filter((error) => error !== null);
  return {
    ...first,
    ...joinUsed(a, b),
    ados: Math.max(a.ados, b.ados),
    applications: a.applications + b.applications,
    seconds: a.seconds + b.seconds,
    error_estimate: errors.length > 0 ? Math.max(...errors) : null,
    converged: b.converged === false ? false : (a.converged ?? b.converged),
  };
}

/** The pairwise update of Chan, Golub and LeVeque (1979), which loses nothing to cancellation. */
function joinMoments(a: Tally, b: Tally): Pick<Tally, 'values' | 'squares'> {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const share = b.count / (a.count + b.count);
  const values: Tree = {};
  const squares: Tree = {};
  for (const key of Object.keys(a.values).filter((name) => name in b.values)) {
    const pair = [a.values[key], b.values[key]];
    if (key in a.squares) {
      values[key] = mapNumbers(pair, (x, y) => x + (y - x) * share);
      squares[key] = mapNumbers(
        [...pair, a.squares[key], b.squares[key]],
        (x, y, first, second) => first + second + (y - x) ** 2 * a.count * share,
      );
    } else {
      // A grid that differs between samples is marked, and nothing on it is reported.
      values[key] = differences(pair[0], pair[1]).length === 0 ? pair[0] : null;
    }
  }
  return { values, squares };
}

export function joinTallies(a: Tally, b: Tally): Tally {
  const { values, squares } = joinMoments(a, b);
  return {
    count: a.count + b.count,
    values,
    squares,
    settings: a.count > 0 ? a.settings : b.settings,
    run: joinRuns(a.run, b.run),
    warnings: joinCounted([a.warnings, b.warnings]),
    failures: joinCounted([a.failures, b.failures]),
  };
}
