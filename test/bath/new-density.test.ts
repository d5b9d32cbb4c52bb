// A new spectral density is one file and one line of bath/densities/index.ts. The mock stands for both.
import { expect, it, vi } from 'vitest';
import { run } from '../../src/node/index.js';

vi.mock('../../src/bath/densities/index.js', async (original) => {
  const z = await import('zod');
  const { defineDensity, positive, reorganization } = await import('../../src/bath/densities/definition.js');
  const { rayNodes } = await import('../../src/bath/densities/ray.js');
  const { complex, expComplex, times } = await import('../../src/math/complex.js');

  /** J = πλ x² e^(−x), with x = ω/ω_c. */
  const toy = defineDensity({
    schema: z.strictObject({ type: z.literal('toy'), reorganization, width: positive }),
    termsOf: ({ type, reorganization, width }, energy) => [
      { type, reorganization: reorganization * energy, width: width * energy },
    ],
    shapeOf({ reorganization, width }) {
      const at = ({ re, im }) => {
        const x = complex(re / width, im / width);
        return times(times(x, x), times(expComplex(-x.re, -x.im), complex(Math.PI * reorganization)));
      };
      const ray = { angle: Math.PI / 4, clearance: 0.6, end: 60 * width, power: 2 };
      return {
        at: (frequency) => at(complex(frequency)).re,
        reorganization,
        slope: 0,
        typical: 2 * width,
        slowest: width,
        reach: 9 * width,
        nodes: (thermalRate) => rayNodes(at, { ...ray, slowest: Math.min(width, thermalRate) }),
      };
    },
  });
  return { ...(await original()), toy };
});

const jobWith = (spectral_density) => ({
  units: { energy: 'meV', time: 'ps' },
  temperature: 0,
  system: {
    hamiltonian: [
      [0, 0],
      [0, 0],
    ],
  },
  baths: [{ coupling: { site: 1 }, spectral_density }],
  initial: { state: [1, 1] },
  time: { end: 1, output_step: 0.25 },
  task: 'dynamics',
});

it('a density that is only listed is checked, converted, fitted and run', async () => {
  const { time, rho } = await run(jobWith({ type: 'Toy', reorganization: 0.5, width: 2 }), { threads: 1 });
  time.forEach((t, k) => {
    // At zero temperature, Re g(t) = (λ/ω_c) x²/(1 + x²) with x = ω_c t/ħ.
    const x = (2 * t) / 0.6582119569;
    const exact = 0.5 * Math.exp((-0.25 * x ** 2) / (1 + x ** 2));
    expect(Math.abs(Math.hypot(rho.re[k][0][1], rho.im[k][0][1]) - exact)).toBeLessThan(1e-3);
  });
  await expect(run(jobWith({ type: 'toy', reorganization: 1, width: -2 }))).rejects.toThrow(/width: got -2/);
});
