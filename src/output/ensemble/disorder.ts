import { isTree, type Tree } from '../../job/paths.js';
import type { EnsembleResult } from '../../run/ensemble/result.js';
import type { Result } from '../../run/result.js';
import { type Series, unitLabels, type View } from '../view.js';
import type { PointView } from './sweep.js';

type Value = number | null;

/** No physical value is both this large and a whole number plus ⅜. */
const FIRST_TAG = 2 ** 40 + 0.375;

/**
 * A task's view knows which means it shows, but not their errors. To learn which they are, it is shown a copy of the
 * result with a distinct tag for each mean. Where a tag comes through, so does the mean and its error; what the view
 * derives from several means, such as a modulus or a peak, gets none.
 */
function tagged(result: Result & Pick<EnsembleResult, 'standard_error'>) {
  const errors: Value[] = [];
  const tag = (value: unknown, error: unknown): unknown => {
    if (error === undefined) return value;
    if (typeof value === 'number') return FIRST_TAG + errors.push(error as Value) - 1;
    if (Array.isArray(value)) return value.map((item, index) => tag(item, (error as unknown[] | null)?.[index]));
    if (!isTree(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, tag(item, (error as Tree | null)?.[key])]),
    );
  };
  const errorOf = (shown: Value | undefined) => (shown ? (errors[shown - FIRST_TAG] ?? null) : null);
  const errorsOf = (shown: Value[] = []) => {
    const found = shown.map(errorOf);
    return found.some((error) => error !== null) ? found : undefined;
  };
  return { copy: tag(result, result.standard_error) as Result, errorOf, errorsOf };
}

function populationsOf({ time, populations, extended }: Result<'gme'>) {
  const sources = [
    { name: 'population', words: '', x: time, rows: populations as Value[][], style: extended ? 'points' : 'line' },
    { name: 'time_nonlocal', words: ', kernel', x: extended?.time, rows: extended?.time_nonlocal, style: 'line' },
    { name: 'time_local', words: ', generator', x: extended?.time, rows: extended?.time_local, style: 'dashed' },
  ] as const;
  return sources.flatMap(({ name, words, x, rows, style }) =>
    (x && rows ? rows[0] : []).map((_, site): Series & { name: string } => ({
      ...{ name: `${name}_${site + 1}`, label: `site ${site + 1}${words}`, style, colour: site },
      ...{ x: x ?? [], y: rows?.map((row) => row[site]) ?? [] },
    })),
  );
}

/** The view of `gme` is all about generators and kernels, which have no mean. */
const meanGmeView: View<Result<'gme'>> = {
  table: (result) => [
    { name: 'time', values: result.time },
    ...(result.extended ? [{ name: 'extended_time', values: result.extended.time }] : []),
    ...populationsOf(result).map(({ name, y }) => ({ name, values: y })),
  ],
  figures: (result) => [
    {
      id: 'populations',
      title: 'Populations',
      x: { label: 'time', unit: unitLabels(result.job.units).time },
      y: { label: 'population', unit: '' },
      series: populationsOf(result).map(({ name: _, ...series }) => series),
    },
  ],
  headlines: () => [],
};

/** What the secular tasks' view needs, and an average does not keep. */
const NO_RATES = { rates: { frequency: [], relaxation: [], dephasing: [] }, positivity_loss: null };

/** The view of a mean over disorder: the task's own, with standard errors. */
export function disorderView(task: View<Result>): PointView {
  const open = (mean: Result | EnsembleResult) => {
    const { type } = mean.job.task;
    const result = (type === 'redfield' || type === 'jumps' ? { ...NO_RATES, ...mean } : mean) as Result;
    return { view: type === 'gme' ? (meanGmeView as View<Result>) : task, result, ...tagged(result) };
  };
  return {
    table(mean) {
      const { view, result, copy, errorsOf } = open(mean);
      const [columns, tags] = [view.table(result), new Map(view.table(copy).map(({ name, values }) => [name, values]))];
      const errors = columns.map(({ name }) => ({ name: `error_${name}`, values: errorsOf(tags.get(name)) ?? [] }));
      return [...columns, ...errors.filter(({ values }) => values.length > 0)];
    },
    figures(mean) {
      const { view, result, copy, errorsOf } = open(mean);
      const tags = view.figures(copy);
      return view.figures(result).map((figure) => {
        const twins = tags.find(({ id }) => id === figure.id)?.series ?? [];
        const series = figure.series.map((curve, index) => {
          const errors = twins[index]?.label === curve.label ? errorsOf(twins[index].y) : undefined;
          return { ...curve, error: errors?.map((error) => error ?? 0) };
        });
        return { ...figure, series };
      });
    },
    headlines(mean) {
      const { view, result, copy, errorOf } = open(mean);
      const tags = view.headlines(copy);
      return view
        .headlines(result)
        .filter(({ value }) => value !== null)
        .map((headline) => ({
          ...headline,
          error: errorOf(tags.find(({ label }) => label === headline.label)?.value),
        }));
    },
  };
}
