import { largestMagnitude } from '../../math/vector.js';
import type { Column, Figure, Series } from '../../output/view.js';
import type { MatrixSeries } from './basis.js';

const MOST_MARKERS = 12;

export type Values = (number | null)[];

/** The root mean square, over the times that have a value. */
export function weightOf(values: Values): number {
  return Math.sqrt(values.reduce((sum: number, value) => sum + (value ?? 0) ** 2, 0) / values.length);
}

/** Columns such as `kernel_1_2_re`, counted from 1. A real series has no `_im` columns. */
export function matrixColumns(name: string, series: MatrixSeries): Column[] {
  const isReal = series.im.every((matrix) => matrix.every((row) => row.every((value) => !value)));
  const parts = isReal ? (['re'] as const) : (['re', 'im'] as const);
  return series.re[0].flatMap((row, a) =>
    row.flatMap((_, b) =>
      parts.map((part) => ({
        name: `${name}_${a + 1}_${b + 1}_${part}`,
        values: series[part].map((matrix) => matrix[a][b]),
      })),
    ),
  );
}

/** A curve that is not joined across the poles. */
export function brokenAt(poles: number[], series: Series): Series {
  const points = series.x.map((x, k) => ({ x, y: series.y[k] }));
  const all = [...points, ...poles.map((x) => ({ x, y: null }))].sort((a, b) => a.x - b.x);
  return { ...series, x: all.map(({ x }) => x), y: all.map(({ y }) => y) };
}

/** A range that shows the bulk of some curves and lets their spikes run off the plot; none if they have no spikes. */
export function bulkRange(series: Series[]): [number, number] | undefined {
  const sorted = series
    .map(({ y }) => y.filter((value) => value !== null).sort((a, b) => a - b))
    .filter((y) => y.length > 0);
  const at = (share: number) => sorted.map((y) => y[Math.round(share * (y.length - 1))]);
  const [low, high] = [Math.min(0, ...at(0.15)), Math.max(0, ...at(0.85))];
  const margin = high - low;
  return largestMagnitude([...at(0), ...at(1)]) > 3 * margin && margin > 0 ? [low - margin, high + margin] : undefined;
}

export function poleMarkers(poles: number[]): NonNullable<Figure['markers']> {
  return poles.slice(0, MOST_MARKERS).map((x, k) => ({ x, label: k === 0 ? 'det C = 0' : '' }));
}
