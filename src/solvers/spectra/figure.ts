import type { Column } from '../../output/view.js';
import type { ComplexArray } from '../../run/result.js';

/** `key` is the array's in the result. */
export function complexColumns(name: string, { re, im }: ComplexArray<(number | null)[]>, key = name): Column[] {
  return [
    { name: `${name}_re`, values: re, source: `${key}.re.*` },
    { name: `${name}_im`, values: im, source: `${key}.im.*` },
  ];
}

/** Where an evenly sampled spectrum is highest, from the parabola through its three highest points. */
export function peakOf(frequency: number[], values: number[]): number {
  const top = values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
  const [below, above] = [values[top - 1], values[top + 1]];
  const offset = (above - below) / (2 * (2 * values[top] - above - below)) || 0;
  return frequency[top] + offset * (frequency[1] - frequency[0]);
}
