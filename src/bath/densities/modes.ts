import * as z from 'zod';
import { InputError } from '../../errors.js';
import type { Brownian } from './brownian.js';
import { columnKeys, defineDensity, pairs, positive } from './definition.js';

export const MOST_MODES = 2000;

/** Vibrations by their frequencies ω and Huang–Rhys factors S: a Brownian density with λ = Sω for each. */
export const modes = defineDensity({
  schema: z.strictObject({
    type: z.literal('modes'),
    file: z.string().min(1).optional().describe('A file of frequencies and Huang–Rhys factors.'),
    points: pairs.min(1).max(MOST_MODES).optional().describe('Pairs [ω, S], instead of `file`.'),
    damping: positive.describe('γ of every mode, as an energy.'),
    ...columnKeys,
  }),
  oneOf: ['file', 'points'],

  termsOf: ({ points = [], damping }, energy, key): Brownian[] =>
    checkedModes(points, (row) => `${key}.points.${row}`).map(([frequency, factor]) => ({
      type: 'brownian',
      reorganization: factor * frequency * energy,
      frequency: frequency * energy,
      damping: damping * energy,
    })),
});

/** `placeOf` names a row for error messages. */
export function checkedModes(points: [number, number][], placeOf: (row: number) => string): [number, number][] {
  points.forEach(([frequency, factor], row) => {
    if (frequency <= 0) {
      const remedy = 'Remove translations, rotations and imaginary modes';
      throw new InputError(placeOf(row), `a mode has the frequency ${frequency}, which is not positive`, remedy);
    }
    if (factor < 0) {
      const remedy = 'If it is a displacement d, give S = d²/2';
      throw new InputError(placeOf(row), `the Huang–Rhys factor is ${factor}, but it cannot be negative`, remedy);
    }
  });
  return points;
}
