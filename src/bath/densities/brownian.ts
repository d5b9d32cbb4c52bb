import * as z from 'zod';
import { type Complex, complex, over, plus, times } from '../../math/complex.js';
import { evenlySpaced } from '../../math/interpolation.js';
import { defineDensity, positive, reorganization } from './definition.js';
import type { Oscillator } from './oscillator.js';
import { type DensityNode, rayNodes } from './ray.js';

const schema = z.strictObject({
  type: z.literal('brownian'),
  reorganization,
  frequency: positive.describe('ω₀, as an energy.'),
  damping: positive.describe('γ, as an energy.'),
});

export type Brownian = z.output<typeof schema>;

const PEAK_SAMPLES = 61;

export const brownian = defineDensity({
  schema,
  termsOf: ({ type, reorganization, frequency, damping }, energy): Brownian[] => [
    { type, reorganization: reorganization * energy, frequency: frequency * energy, damping: damping * energy },
  ],

  shapeOf(density) {
    const { reorganization, frequency, damping } = density;
    const typical = frequency * Math.min(1, frequency / damping);
    return {
      at: (at) => brownianAt(density, complex(at)).re,
      reorganization,
      slope: (2 * reorganization * damping) / frequency ** 2,
      typical,
      slowest: Math.min(typical, damping / 2),
      reach: Math.min(1.25 * frequency + 3 * damping, (8 * frequency ** 2) / damping),
      features:
        damping > frequency ? undefined : evenlySpaced(frequency - 3 * damping, frequency + 3 * damping, PEAK_SAMPLES),
      nodes: (thermalRate) => brownianNodes(density, thermalRate),
      oscillators: brownianOscillators(density),
    };
  },
});

/** 2λγω₀²ω / ((ω₀² − ω²)² + γ²ω²) */
function brownianAt({ reorganization, frequency: centre, damping }: Brownian, frequency: Complex): Complex {
  const x = over(frequency, complex(centre));
  const square = times(x, x);
  const detuning = plus(complex(1), square, -1);
  const denominator = plus(times(detuning, detuning), square, (damping / centre) ** 2);
  return over(times(x, complex((2 * reorganization * damping) / centre)), denominator);
}

/** −Im C(t) = λω₀² e^(−γt/2) sinh(δt)/δ with δ² = γ²/4 − ω₀². Well past critical damping the two poles stand alone. */
function brownianOscillators({ reorganization, frequency, damping }: Brownian): Oscillator[] {
  const decay = damping / 2;
  const strength = reorganization * frequency ** 2;
  const splitting = (decay - frequency) * (decay + frequency);
  if (splitting < decay ** 2 / 4) return [{ decay, strength, splitting }];
  const half = Math.sqrt(splitting);
  return [
    { decay: frequency ** 2 / (decay + half), strength: strength / (2 * half) },
    { decay: decay + half, strength: -strength / (2 * half) },
  ];
}

/** The ray passes the pole at Ω − iγ/2 on its wider side. When that is below it, the residue is one more node. */
function brownianNodes(density: Brownian, thermalRate: number): DensityNode[] {
  const { reorganization, frequency, damping } = density;
  const poleAngle = Math.asin(Math.min(1, damping / (2 * frequency)));
  const below = poleAngle < Math.PI / 4;
  const clearance = (below ? Math.PI / 2 - poleAngle : poleAngle) / 2;
  const nodes = rayNodes((at) => brownianAt(density, at), {
    angle: below ? poleAngle + clearance : clearance,
    clearance,
    slowest: Math.min(frequency, frequency ** 2 / damping, thermalRate),
    end: 1e6 * Math.max(frequency, damping),
    power: 1,
  });
  if (!below) return nodes;
  const ringing = frequency * Math.cos(poleAngle);
  const weight = complex((Math.PI * reorganization * frequency ** 2) / ringing);
  return [...nodes, { frequency: complex(ringing, -damping / 2), weight }];
}
