import { valueAt } from '../../job/paths.js';
import type { EnsembleResult } from '../../run/ensemble/result.js';
import type { Result } from '../../run/result.js';
import type { View } from '../view.js';
import type { PointView } from './sweep.js';

/** The standard errors of the `count` numbers at `source`, unless there are none. */
function errorsAt(
  mean: Result | EnsembleResult,
  source: string | undefined,
  count: number,
): (number | null)[] | undefined {
  if (!source || !('standard_error' in mean)) return undefined;
  const [first, ...rest] = source.split('.*').map((key) => key.replace(/^\./, ''));
  const outer = valueAt(mean.standard_error, first);
  const found = rest
    .reduce(
      (lists: unknown[], key) => lists.flat().map((item) => (key ? valueAt(item, key) : item)),
      [Array.isArray(outer) ? outer : Array(count).fill(outer)],
    )
    .flat();
  const errors = found.map((error) => (typeof error === 'number' ? error : null));
  return errors.some((error) => error !== null) ? errors : undefined;
}

/** The view of a mean over disorder. What a view derives from several means, such as a modulus, has no error. */
export function disorderView(task: View<Result>): PointView {
  const view = task.ofMean ?? task;
  return {
    table(mean) {
      const columns = view.table(mean);
      const errors = columns.map(({ name, values, source }) => ({
        name: `error_${name}`,
        values: errorsAt(mean, source, values.length) ?? [],
      }));
      return [...columns, ...errors.filter(({ values }) => values.length > 0)];
    },
    figures: (mean) =>
      view.figures(mean).map((figure) => ({
        ...figure,
        series: figure.series.map((curve) => ({
          ...curve,
          error: errorsAt(mean, curve.source, curve.y.length)?.map((error) => error ?? 0),
        })),
      })),
    headlines: (mean) =>
      view
        .headlines(mean)
        .filter(({ value }) => value !== null)
        .map((headline) => ({ ...headline, error: errorsAt(mean, headline.source, 1)?.[0] ?? null })),
  };
}
