import { InputError } from '../errors.js';
import type { Drive } from './model.js';

type Point = [time: number, field: number];

/** The times must not fall, and one that is given twice is a jump. `placeOf` names a row for error messages. */
export function checkFieldTimes(points: Point[], placeOf: (row: number) => string): void {
  points.forEach(([time], row) => {
    if (row > 0 && time < points[row - 1][0]) {
      const problem = `the times are not sorted: ${time} follows ${points[row - 1][0]}`;
      throw new InputError(placeOf(row), problem, 'Sort the rows by increasing time');
    }
    if (row > 1 && time === points[row - 2][0]) {
      const remedy = 'Give it twice for a jump, with the field before and after';
      throw new InputError(placeOf(row), `the time ${time} is given three times`, remedy);
    }
  });
  if (points.length < 2 || points[0][0] === points[points.length - 1][0]) {
    throw new InputError(placeOf(0), 'the field has fewer than two times', 'Give rows of time and field');
  }
}

/** Linear between the points, and zero outside them. */
export function tabulatedField(points: Point[]): Omit<Drive, 'operator'> {
  const field = (time: number) => {
    let [low, high] = [-1, points.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (points[middle][0] <= time) low = middle;
      else high = middle;
    }
    if (low < 0 || high === points.length) return 0;
    const [[from, start], [to, end]] = [points[low], points[high]];
    return start + ((end - start) * (time - from)) / (to - from);
  };
  const breaks = [...new Set(points.map(([time]) => time))];
  return { field, breaks, bandwidth: 0, window: [breaks[0], breaks[breaks.length - 1]] };
}
