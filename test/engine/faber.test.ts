import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseStepper } from '../../src/engine/stepper/choose.js';
import { planStep } from '../../src/engine/stepper/faber-control.js';
import { faberCoefficients } from '../../src/engine/stepper/faber-series.js';
import { zeros } from '../../src/math/complex-matrix.js';
import { OracleBackend } from '../support/oracle.js';

const logarithmic = (low, high) => fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => 10 ** (tenths / 10));

test('every planned step reproduces exp(τz) on the real axis of its ellipse', () => {
  const shapes = fc.integer({ min: -255, max: 255 }).map((k) => k / 256);
  const property = fc.property(shapes, logarithmic(-3, 5), (shape, remaining) => {
    const ellipse = { radius: 1, shape };
    const { length, order } = planStep(ellipse, [1, 0], remaining, {
      mostTerms: 120,
      accuracy: 1e-9,
      cancellation: 1e4,
    });
    const coefficients = faberCoefficients(ellipse, length, order + 1);
    for (const w of [1, -1]) {
      const sum = coefficients.reduce((total, c, k) => total + c * (k === 0 ? 1 : w ** k + (shape / w) ** k), 0);
      expect(Math.abs(sum - Math.exp(length * (w + shape / w - 1 - shape)))).toBeLessThan(2e-9);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
});

test('the stepper is right, with both derivatives, however wrong its estimate of the spectrum is', async () => {
  const numbers = fc.tuple(
    logarithmic(-2, 3),
    logarithmic(-2, 1.5),
    logarithmic(-1, 0.5),
    logarithmic(-1, 0.5),
    fc.boolean(),
  );
  const property = fc.asyncProperty(numbers, async ([decay, frequency, decayFactor, frequencyFactor, inBlocks]) => {
    // Uncoupled kets, each ψ = exp(−(damping + iω)t).
    const damping = Float64Array.of(0, decay / 3, decay);
    const equation = {
      ...{ form: 'ket', dimension: 1, nodes: 3, damping, drives: [], jumps: [], operators: [], terms: [] },
      hamiltonian: { ...zeros(1), re: Float64Array.of(frequency) },
      edgeStart: new Uint32Array(4),
      spectrum: { decay: decay * decayFactor, frequency: frequency * frequencyFactor },
    };
    const backend = Object.assign(new OracleBackend(), { name: inBlocks ? 'webgpu' : 'cpu' });
    await backend.load(equation, { members: 1, probes: [0, 1, 2] });
    await backend.write(0, 0, Float64Array.of(1, 0, 1, 0, 1, 0));
    const times = [0, 1e-3, 0.4, 1.7, 3];
    const advance = chooseStepper({ backend, equation, members: 1, drives: [], times, derivatives: 2, scale: 1 });
    let [position, register] = [{ time: 0, sampled: 0, magnitude: 1, memory: [] }, 0];
    while (position.sampled < times.length) {
      const block = await advance(position, register);
      block.samples[0].forEach((_, k) => {
        const time = times[position.sampled + k];
        damping.forEach((rate, node) => {
          let [re, im] = [Math.cos, Math.sin].map((wave) => Math.exp(-rate * time) * wave(-frequency * time));
          block.samples.forEach((series, derivative) => {
            const error = Math.hypot(series[k][2 * node] - re, series[k][2 * node + 1] - im);
            expect(error / (1 + 4 * (decay + frequency)) ** derivative).toBeLessThan(1e-7);
            [re, im] = [-rate * re + frequency * im, -rate * im - frequency * re];
          });
        });
      });
      ({ position, register } = block);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 80 });
});
