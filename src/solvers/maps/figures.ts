import { extent } from 'd3-array';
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

/** The values of a curve, but for those from which it only grows on its way to a pole. */
function awayFromPoles({ x, y }: Series, poles: number[]): number[] {
  const kept = [...y];
  for (const pole of poles) {
    const after = x.findIndex((time) => time >= pole);
    for (const [start, step] of after < 0
      ? []
      : [
          [after, 1],
          [after - 1, -1],
        ]) {
      for (
        let k = start;
        Math.abs(y[k] ?? Infinity) > Math.abs(y[k + step] ?? (y[k] === null ? 0 : Infinity));
        k += step
      )
        kept[k] = null;
    }
  }
  return kept.filter((value) => value !== null);
}

/** A range that lets curves run off the plot at their poles, and nowhere else; none if it would cut off little. */
export function bulkRange(series: Series[], poles: number[]): [number, number] | undefined {
  const sorted = series
    .map(({ y }) => y.filter((value) => value !== null).sort((a, b) => a - b))
    .filter((y) => y.length > 0);
  const at = (share: number) => sorted.map((y) => y[Math.round(share * (y.length - 1))]);
  const [low, high] = [Math.min(0, ...at(0.15)), Math.max(0, ...at(0.85))];
  const margin = high - low;
  if (poles.length === 0 || margin === 0 || largestMagnitude([...at(0), ...at(1)]) <= 3 * margin) return undefined;
  const [least = 0, most = 0] = extent(series.flatMap((curve) => awayFromPoles(curve, poles)));
  return [Math.min(low - margin, 1.05 * least), Math.max(high + margin, 1.05 * most)];
}

export function poleMarkers(poles: number[]): NonNullable<Figure['markers']> {
  return poles.slice(0, MOST_MARKERS).map((x, k) => ({ x, label: k === 0 ? 'det C = 0' : '' }));
}
