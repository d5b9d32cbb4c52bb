import * as z from 'zod';
import { integrate } from '../../math/quadrature.js';
import { columnKeys, defineDensity, pairs, type Table } from './definition.js';
import { checkedPoints } from './table-points.js';

export const table = defineDensity({
  schema: z.strictObject({
    type: z.literal('table'),
    file: z.string().min(1).optional().describe('A file with columns of ω and J.'),
    points: pairs.optional().describe('Pairs [ω, J], instead of `file`.'),
    ...columnKeys,
    quantity: z
      .enum(['J', 'J/omega', 'J/omega^2'])
      .optional()
      .describe('What the second column of the file holds. Left out, its label tells.'),
  }),
  oneOf: ['file', 'points'],

  termsOf({ type, points = [] }, energy, key): Table[] {
    const checked = checkedPoints(points, (row) => `${key}.points.${row}`);
    const [frequency, density] = [0, 1].map((column) => checked.map((point) => point[column] * energy));
    return [{ type, frequency, density }];
  },

  shapeOf(points) {
    const { frequency, density } = points;
    const first = frequency.findIndex((value) => value > 0);
    const highest = density.reduce((most, value) => Math.max(most, value));
    const shoulders = frequency.filter((value, k) => value > 0 && density[k] >= highest / 5);
    return {
      at: (at) => tableAt(points, at),
      get reorganization() {
        return integrate((at) => tableAt(points, at) / at, [0, ...frequency.slice(first)]) / Math.PI;
      },
      slope: density[first] / frequency[first],
      typical: shoulders[shoulders.length - 1],
      slowest: shoulders[0],
      reach: frequency[frequency.length - 1],
      features: frequency,
    };
  },
});

/** Linear between the points, and from J(0) = 0 to the first; zero past the last. */
export function tableAt({ frequency, density }: Table, at: number): number {
  let [low, high] = [-1, frequency.length - 1];
  if (at <= 0 || at > frequency[high]) return 0;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (frequency[middle] < at) low = middle;
    else high = middle;
  }
  const [from, start] = low < 0 ? [0, 0] : [frequency[low], density[low]];
  return start + ((density[high] - start) * (at - from)) / (frequency[high] - from);
}
