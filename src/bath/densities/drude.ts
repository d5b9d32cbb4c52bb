import * as z from 'zod';
import { type Complex, complex, over, plus, times } from '../../math/complex.js';
import { defineDensity, positive, reorganization } from './definition.js';
import { rayNodes } from './ray.js';

/** J = 2λγω / (ω² + γ²), for which −Im C(t) = λγ e^(−γt). */
export const drude = defineDensity({
  schema: z.strictObject({
    type: z.literal('drude'),
    reorganization,
    cutoff: positive.optional().describe('γ, as an energy.'),
    correlation_time: positive.optional().describe('ħ/γ, instead of `cutoff`.'),
  }),
  oneOf: ['cutoff', 'correlation_time'],

  termsOf: ({ type, reorganization, cutoff = 0, correlation_time }, energy) => [
    {
      type,
      reorganization: reorganization * energy,
      cutoff: correlation_time ? 1 / correlation_time : cutoff * energy,
    },
  ],

  shapeOf({ reorganization, cutoff }) {
    const tail = 2 * reorganization * cutoff;
    const at = (frequency: Complex) =>
      over(times(frequency, complex(tail)), plus(times(frequency, frequency), complex(cutoff ** 2)));
    const ray = { angle: Math.PI / 4, clearance: Math.PI / 4, end: 1e13 * cutoff, power: 1 };
    return {
      at: (frequency) => at(complex(frequency)).re,
      reorganization,
      slope: (2 * reorganization) / cutoff,
      tail,
      typical: cutoff,
      slowest: cutoff,
      reach: 8 * cutoff,
      nodes: (thermalRate) => rayNodes(at, { ...ray, slowest: Math.min(cutoff, thermalRate) }),
      oscillators: [{ decay: cutoff, strength: reorganization * cutoff }],
    };
  },
});
