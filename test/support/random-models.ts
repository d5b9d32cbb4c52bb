// Seeded models that state only their physics, each with an answer far more accurate than its tolerance.

import { lineShapeAt } from '../../src/bath/correlation.js';
import { buildModel } from '../../src/job/model.js';
import { Random } from '../../src/math/random.js';
import { run } from '../../src/node/index.js';
import { prepareWith, rhoDistance } from './jobs.js';

/** Even seeds give pure dephasing; odd ones tunnelling, excitonic dimers and chains of three or five sites. */
export function randomJob(seed) {
  const random = new Random(seed);
  const uniform = () => random.uniform();
  const between = (low, high) => Number((low * (high / low) ** uniform()).toPrecision(3));
  const pick = (choices) => choices[Math.floor(uniform() * choices.length)];
  const sites = seed % 2 === 0 ? 0 : pick([0, 0, 2, 3, 5]);
  const reorganization = sites > 2 ? between(0.03, 0.3) : between(0.02, 0.5);
  const drude = { type: 'drude', reorganization, cutoff: between(0.5, 5) };
  const brownian = { type: 'brownian', reorganization, frequency: between(0.7, 3), damping: between(0.4, 4) };
  const ohmic = { type: 'ohmic', reorganization, cutoff: between(0.5, 4), exponent: pick([0.7, 1, 1, 2, 3]) };
  const sum = [drude, brownian].map((density) => ({ ...density, reorganization: reorganization / 2 }));
  const density = pick(sites > 2 ? [drude, drude, brownian] : [drude, brownian, ohmic, sum]);
  const energies = Array.from({ length: sites }, () => between(1, 3));
  const hamiltonian = energies.map((energy, i) =>
    energies.map((_, j) => (i === j ? energy : Math.abs(i - j) === 1 ? 0.7 : 0)),
  );
  const end = between(4, 15);
  return {
    units: 'natural',
    temperature: density === ohmic && uniform() < 0.2 ? 0 : between(sites > 2 ? 0.5 : 0.15, 4),
    system: sites
      ? { hamiltonian }
      : { spin_boson: { bias: between(0.1, 1), tunneling: seed % 2 ? between(0.4, 1.2) : 0 } },
    baths: [{ coupling: sites ? 'sites' : 'sigma_z', spectral_density: density }],
    tolerance: pick([1e-2, 1e-3, 1e-3, 1e-3, seed % 2 ? 3e-3 : 1e-4]),
    initial:
      seed % 2
        ? { site: 1 }
        : {
            density: [
              [0.5, 0.5],
              [0.5, 0.5],
            ],
          },
    time: { end, output_step: end / 40 },
    task: { type: 'dynamics' },
  };
}

/** ρ₁₂(t) = ρ₁₂(0) exp(−2iεt − 4 Re g(t)) */
async function exactDephasing(job, times) {
  const [bath] = buildModel(await prepareWith(job, undefined)).baths;
  const coherence = (wave) =>
    times.map((t) => 0.5 * wave(-2 * job.system.spin_boson.bias * t) * Math.exp(-4 * lineShapeAt(bath, t).re));
  return {
    rho: {
      re: coherence(Math.cos).map((re) => [
        [0.5, re],
        [re, 0.5],
      ]),
      im: coherence(Math.sin).map((im) => [
        [0, im],
        [-im, 0],
      ]),
    },
  };
}

/** The true error of a model's converged run, in units of its tolerance. */
export async function studyModel(seed) {
  const job = randomJob(seed);
  const result = await run(job, { backend: 'cpu' });
  const truth =
    seed % 2 === 0
      ? await exactDephasing(job, result.time)
      : await run({ ...job, tolerance: job.tolerance / 30 }, { backend: 'cpu' });
  const { ados, seconds, error_estimate: estimate, converged } = result.run;
  const referenceError = (truth.run ? truth.run.error_estimate : 0) / job.tolerance;
  return {
    seed,
    error: rhoDistance(result, truth) / job.tolerance,
    estimate: estimate / job.tolerance,
    referenceError,
    converged,
    warned: result.warnings.length > 0,
    ados,
    seconds,
  };
}
