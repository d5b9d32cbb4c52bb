// Seeded models from the families that mislead a search. Each has an answer that no search gave: a formula, or two pinned
// hierarchies of Padé terms, far deeper than the tolerance needs, whose difference is the answer's own error.
import { lineShapeAt } from '../../src/bath/correlation.js';
import { buildModel } from '../../src/job/model.js';
import { Random } from '../../src/math/random.js';
import { run } from '../../src/node/index.js';
import { distance, prepareWith } from './jobs.js';

const drude = (reorganization, cutoff) => ({ type: 'drude', reorganization, cutoff });
const mode = (factor, frequency, damping) => ({
  type: 'brownian',
  reorganization: factor * frequency,
  frequency,
  damping,
});
const range = (length, make) => Array.from({ length }, (_, k) => make(k));
const dimer = (gap, hopping) => ({
  hamiltonian: [
    [gap, hopping],
    [hopping, 0],
  ],
});
const dynamics = (end) => ({ initial: { site: 1 }, time: { end, output_step: end / 20 }, task: { type: 'dynamics' } });
const bathOf = async (job) => buildModel(await prepareWith(job, undefined)).baths[0];
const timesOf = ({ time }) => range(Math.round(time.end / time.output_step) + 1, (k) => k * time.output_step);

/** The second cumulant, exp(−g(t)), is exact for one site. */
function monomer(temperature, density, end) {
  const job = {
    temperature,
    system: { hamiltonian: [[0]] },
    baths: [{ coupling: 'sites', spectral_density: density }],
    time: { end, output_step: end / 50 },
    task: { type: 'absorption', dipoles: [[1, 1, 1]] },
  };
  const reference = async (whole) => {
    const bath = await bathOf(whole);
    const shapes = timesOf(job).map((time) => lineShapeAt(bath, time));
    return {
      values: [Math.cos, Math.sin].map((wave) => shapes.map(({ re, im }) => Math.exp(-re) * wave(-im))),
      error: 0,
    };
  };
  return { job, reference, valuesOf: ({ response }) => [response.re, response.im] };
}

/** P₂(t)/V² = 2 Re ∫₀^t ds ∫₀^s exp(iEu − g(u)) du, at the output times. */
function secondOrder(bath, gap, times) {
  const steps = Math.ceil(times[1] * (gap + 10) * 1.2);
  const step = times[1] / steps;
  const kernel = (time) => {
    const { re, im } = lineShapeAt(bath, time);
    return 2 * Math.exp(-re) * Math.cos(gap * time - im);
  };
  let [area, moment] = [0, 0];
  return times.map((time, index) => {
    // Two Gauss points in each step.
    for (let k = 0; index > 0 && k < 2 * steps; k++) {
      const at = times[index - 1] + step * ((k >> 1) + 0.5 + (k % 2 ? 1 : -1) / Math.sqrt(12));
      const weighted = (kernel(at) * step) / 2;
      [area, moment] = [area + weighted, moment + at * weighted];
    }
    return time * area - moment;
  });
}

/** Slow transfer down a gap. The hopping is set so that `moved` crosses, but is kept small enough for the golden rule. */
async function transfer(temperature, density, gap, end, moved) {
  const baths = [
    {
      coupling: [
        [0, 0],
        [0, 1],
      ],
      spectral_density: density,
    },
  ];
  const job = { units: 'natural', temperature, system: dimer(gap, 0), baths, ...dynamics(end) };
  const curve = secondOrder(await bathOf(job), gap, timesOf(job));
  const hopping = Number(Math.min(0.03, Math.sqrt(moved / curve.at(-1))).toPrecision(3));
  const values = curve.map((value) => -Math.expm1(-value * hopping ** 2));
  return {
    job: { ...job, system: dimer(gap, hopping) },
    // Past the exponential, the fourth order is below the square of what has crossed.
    reference: async () => ({ values, error: values.at(-1) ** 2 }),
    valuesOf: ({ populations }) => populations.map(([, acceptor]) => acceptor),
  };
}

/** `settings` are two pairs of Padé terms and a hierarchy, the finer one last. */
function pinned(job, settings) {
  const valuesOf = ({ rho }) => [rho.re, rho.im];
  const reference = async (whole) => {
    const answers = [];
    for (const [terms, hierarchy] of settings) {
      const baths = job.baths.map((bath) => ({ ...bath, expansion: { method: 'pade', terms, terminator: true } }));
      answers.push(valuesOf(await run({ ...whole, baths, hierarchy }, { backend: 'cpu', threads: 1 })));
    }
    return { values: answers[1], error: distance(answers[0], answers[1]) };
  };
  return { job, reference, valuesOf };
}

export const FAMILIES = {
  'inverted transfer': ({ between }) => {
    const factor = between(0.3, 1);
    const density = [drude(between(0.03, 0.12), between(0.05, 0.15)), mode(factor, 1, between(0.01, 0.05))];
    return transfer(between(0.12, 0.2), density, between(3, 5) - factor, 200, between(0.005, 0.015));
  },

  'gap laws': ({ between, pick }) => {
    const factor = between(0.2, 1);
    const gap = pick([2, 3, 4, 5]) - factor + pick([0, 0, between(0.01, 0.3)]);
    return transfer(between(0.15, 0.35), mode(factor, 1, between(0.02, 0.06)), gap, 500, between(0.005, 0.015));
  },

  dyes: ({ between, pick }) => {
    const modes = range(pick([1, 1, 2]), (k) =>
      mode(between(0.05, 0.8) / (k + 1), between(0.7, 1.3) / (2 * k + 1), between(0.005, 0.05)),
    );
    return monomer(between(0.05, 0.2), [drude(between(0.02, 0.15), between(0.03, 0.15)), ...modes], between(20, 60));
  },

  'vibronic dimers': ({ between, pick }) => {
    const baths = [{ coupling: 'sites', spectral_density: mode(between(0.1, 1.2), 1, between(0.005, 0.05)) }];
    const system = dimer(pick([1, 1, 2]) * between(0.8, 1.1), between(0.05, 0.3));
    const job = { temperature: between(0.1, 0.5), system, baths, ...dynamics(between(30, 100)) };
    return pinned(job, [
      [2, { depth: 1, levels: [19], drop_common_bath: true }],
      [3, { depth: 1, levels: [23], drop_common_bath: true }],
    ]);
  },

  'narrow peaks': ({ between, pick }, seed) => {
    const [spacing, width] = [between(0.008, 0.03), between(0.008, 0.03)];
    if (seed % 4 === 3) {
      const peaks = range(2, (k) => [1 + 3 * k * spacing, between(0.02, 0.1) / width]);
      const densityAt = (at) =>
        peaks.reduce(
          (sum, [centre, height]) => sum + height * Math.exp(-(((at - centre) / width) ** 2)),
          0.02 * at * Math.exp(-4 * at),
        );
      const points = range(400, (k) => [0.004 * (k + 1), densityAt(0.004 * (k + 1))]);
      return monomer(between(0.2, 1), { type: 'table', points }, between(30, 80));
    }
    const count = pick([2, 3]);
    const density = range(count, (k) => mode(between(1e-4, 5e-4), 1 + spacing * (k - (count - 1) / 2), width));
    const baths = [{ coupling: 'sigma_x', spectral_density: density }];
    const job = {
      temperature: between(0.2, 0.6),
      system: dimer(between(0.97, 1.03), 0),
      baths,
      ...dynamics(between(100, 250)),
    };
    const weights = (depth) => [...range(2 * count, () => 1), depth - 1];
    return pinned(
      job,
      [8, 10].map((depth) => [1, { depth, weights: weights(depth) }]),
    );
  },

  'slow baths': ({ between }) => {
    const baths = [{ coupling: 'sigma_z', spectral_density: drude(between(0.1, 1), between(0.03, 0.3)) }];
    const system = { spin_boson: { bias: between(0.2, 2.5), tunneling: between(0.2, 1) } };
    return pinned({ temperature: between(0.7, 3), system, baths, ...dynamics(between(8, 25)) }, [
      [2, { depth: 90, weights: [1, 45] }],
      [3, { depth: 130, weights: [1, 60] }],
    ]);
  },

  'cold baths': ({ between, pick }, seed) => {
    if (seed % 2 === 0) {
      const ohmic = {
        type: 'ohmic',
        reorganization: between(0.03, 0.4),
        cutoff: between(0.5, 3),
        exponent: pick([0.6, 1, 1, 3]),
      };
      return monomer(pick([0, between(0.01, 0.1)]), ohmic, between(10, 40));
    }
    const baths = [{ coupling: 'sigma_z', spectral_density: drude(between(0.01, 0.08), between(0.7, 2)) }];
    const system = { spin_boson: { bias: between(0.1, 0.6), tunneling: between(0.3, 0.7) } };
    return pinned({ temperature: between(0.06, 0.2), system, baths, ...dynamics(between(8, 20)) }, [
      [8, { depth: 6, weights: [1, 1, 1, 1.5, 2] }],
      [10, { depth: 7, weights: [1, 1, 1, 1, 1.75, 2.3] }],
    ]);
  },

  'many sites': ({ between, pick }) => {
    const energies = range(pick([5, 5, 6]), () => between(1, 3));
    const hamiltonian = energies.map((energy, m) =>
      energies.map((_, n) => (m === n ? energy : 0.6 / Math.abs(m - n) ** 3)),
    );
    const baths = [{ coupling: 'sites', spectral_density: drude(between(0.05, 0.3), between(0.6, 1.5)) }];
    return pinned({ temperature: between(1, 2), system: { hamiltonian }, baths, ...dynamics(between(5, 10)) }, [
      [2, { depth: 7, weights: [1, 3.6, 5] }],
      [3, { depth: 9, weights: [1, 4.6, 7] }],
    ]);
  },
};

/** A job that states only its physics, how to get its answer, and which numbers of a result that is. */
export async function hardModel(family, seed) {
  const random = new Random(1000 * Object.keys(FAMILIES).indexOf(family) + seed);
  const between = (low, high) => Number((low * (high / low) ** random.uniform()).toPrecision(3));
  const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
  const model = await FAMILIES[family]({ between, pick }, seed);
  const job = { units: 'natural', ...model.job, tolerance: pick([1e-3, 1e-3, 1e-3, 3e-3]), budget: { seconds: 60 } };
  return { job, reference: () => model.reference(job), valuesOf: model.valuesOf };
}

/** The search's result, with its errors in units of the tolerance. */
export async function judge({ job, valuesOf }, reference) {
  const result = await run(job, { backend: 'cpu', threads: 1 });
  return {
    result,
    error: distance(valuesOf(result), reference.values) / job.tolerance,
    estimate: (result.run.error_estimate ?? Number.NaN) / job.tolerance,
    referenceError: reference.error / job.tolerance,
  };
}
