import { largestMagnitude } from '../../math/vector.js';

const MOST_PEAKS = 6;
/** Of the largest value: weaker extremes are mostly ripples. */
const WEAKEST = 0.08;
/** Of the axis: extremes that lie closer, in two spectra, are one peak that has moved. */
const APART = 0.04;

/** The grid points [i, j] of the strongest maxima and minima of some maps. */
export function strongestPeaks(maps: number[][][]): [number, number][] {
  const found = maps.flatMap((map) => {
    const largest = Math.max(...map.map(largestMagnitude));
    const isExtreme = (i: number, j: number) =>
      [-1, 0, 1].every((a) => [-1, 0, 1].every((b) => Math.abs(map[i + a]?.[j + b]) <= Math.abs(map[i][j])));
    return map.flatMap((line, i) =>
      line.flatMap((value, j) =>
        Math.abs(value) > WEAKEST * largest && isExtreme(i, j) ? { i, j, size: Math.abs(value) } : [],
      ),
    );
  });
  const peaks: [number, number][] = [];
  for (const { i, j } of found.sort((a, b) => b.size - a.size)) {
    if (peaks.every(([a, b]) => Math.hypot(a - i, b - j) > APART * maps[0].length)) peaks.push([i, j]);
  }
  return peaks.slice(0, MOST_PEAKS).sort(([a, b], [c, d]) => a - c || b - d);
}
