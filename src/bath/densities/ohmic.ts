import * as z from 'zod';
import { type Complex, complex, expComplex, magnitude, times } from '../../math/complex.js';
import { logGamma } from '../../math/special.js';
import { defineDensity, positive, reorganization } from './definition.js';
import { type DensityNode, rayNodes } from './ray.js';

const schema = z.strictObject({
  type: z.literal('ohmic'),
  reorganization,
  cutoff: positive.describe('ω_c of the exponential cutoff, as an energy.'),
  exponent: positive.default(1).describe('s: below 1 sub-Ohmic, above 1 super-Ohmic.'),
});

type Ohmic = z.output<typeof schema>;

export const ohmic = defineDensity({
  schema,
  termsOf: (input, energy): Ohmic[] => [
    { ...input, reorganization: input.reorganization * energy, cutoff: input.cutoff * energy },
  ],

  shapeOf(density) {
    const { reorganization, cutoff, exponent } = density;
    return {
      at: (frequency) => ohmicAt(density, complex(frequency)).re,
      reorganization,
      slope: reorganization && ((Math.PI * reorganization) / cutoff) * 0 ** (exponent - 1),
      typical: cutoff * Math.max(1, exponent),
      slowest: cutoff,
      reach: (1.5 * exponent + 6) * cutoff,
      nodes: (thermalRate) => ohmicNodes(density, thermalRate),
    };
  },
});

/** πλ/Γ(s) (ω/ω_c)^s e^(−ω/ω_c) */
function ohmicAt({ reorganization, cutoff, exponent }: Ohmic, frequency: Complex): Complex {
  const shape = expComplex(
    exponent * Math.log(magnitude(frequency) / cutoff) - frequency.re / cutoff - logGamma(exponent),
    exponent * Math.atan2(frequency.im, frequency.re) - frequency.im / cutoff,
  );
  return times(shape, complex(Math.PI * reorganization));
}

function ohmicNodes(density: Ohmic, thermalRate: number): DensityNode[] {
  const { cutoff, exponent } = density;
  // J grows as 1/cos(angle)^s off the real axis, so a high exponent needs a flatter ray.
  const angle = Math.PI / 4 / Math.sqrt(Math.max(1, exponent / 2));
  return rayNodes((frequency) => ohmicAt(density, frequency), {
    angle,
    clearance: 0.8 * angle,
    slowest: Math.min(cutoff, thermalRate),
    end: (50 + 4 * exponent) * cutoff,
    power: exponent,
  });
}
