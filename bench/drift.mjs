// How far single precision drifts from the CPU backend over 100,000 steps (400,000 applications of L), beside the
// allowance that enters run.error_estimate. It fails if the allowance is ever exceeded.
// Usage: node bench/drift.mjs [STEPS] [PART OF A MODEL'S NAME]
import { importSource } from '../scripts/bundle.mjs';

const { run } = await importSource('src/node/index.ts');
const { roundingError } = await importSource('src/engine/rounding.ts');

const steps = Number(process.argv[2] ?? 100_000);
const wanted = process.argv[3] ?? '';
const OUTPUTS = 1000;
const SHARES = [0.001, 0.01, 0.1, 1];

const bath = (coupling, reorganization, cutoff) => ({
  coupling,
  spectral_density: { type: 'drude', reorganization, cutoff },
  expansion: { method: 'matsubara', terms: 0, terminator: true },
});
const SIGMA_Z = [
  [1, 0],
  [0, -1],
];
const twoLevels = (bias, coupling, sigmaZBath, depth) => ({
  units: 'natural',
  temperature: 1,
  system: {
    hamiltonian: [
      [bias, coupling],
      [coupling, -bias],
    ],
  },
  baths: [sigmaZBath],
  hierarchy: { depth },
});
const damped = twoLevels(0.37, 0.91, bath(SIGMA_Z, 0.2, 1.3), 3);
const drive = [{ operator: SIGMA_Z, amplitude: 0.3, frequency: 1.9 }];
const driven = { ...damped, system: { ...damped.system, drive } };
// The worst case: a coherence that never decays, at a frequency that single precision rounds as badly as it can.
const undamped = twoLevels(0, 1 + 0.99 * 2 ** -24, bath(SIGMA_Z, 1e-12, 0.01), 1);
const fmo = {
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: { preset: 'fmo' },
  baths: [bath('sites', 35, 106)],
  hierarchy: { depth: 1 },
};

/** `span` is the time that four applications of L cover; `pinned` makes it RK4's step. */
const MODELS = {
  'FMO, RK4 at 2 fs': { model: fmo, span: 2, pinned: true },
  'FMO, default stepper': { model: fmo, span: 10 },
  'damped two levels, RK4, tiny step': { model: damped, span: 0.001, pinned: true },
  'driven two levels, RK4': { model: driven, span: 0.05, pinned: true },
  'undamped two levels, RK4': { model: undamped, span: 0.05, pinned: true },
  'undamped two levels, default stepper': { model: undamped, span: 1 },
};

/** The largest error of an element of ρ at each output time. */
function errorsOf(single, double) {
  const at = ({ rho }, t) => [...rho.re[t].flat(), ...rho.im[t].flat()];
  return single.time.map((_, t) => {
    const exact = at(double, t);
    return Math.max(...at(single, t).map((value, k) => Math.abs(value - exact[k])));
  });
}

const rows = {};
let device = '';
for (const [name, { model, span, pinned }] of Object.entries(MODELS)) {
  if (!name.includes(wanted)) continue;
  const time = { end: steps * span, output_step: (steps * span) / OUTPUTS, step: pinned ? span : undefined };
  const job = { ...model, initial: { site: 1 }, time, task: { type: 'dynamics' } };
  const single = await run(job, { backend: 'webgpu' });
  const errors = errorsOf(single, await run(job, { backend: 'cpu' }));
  const { applications } = single.run;
  const used = Math.max(...errors.map((error, t) => error / roundingError('single', (applications * t) / OUTPUTS)));
  const upTo = (share) => Math.max(...errors.slice(0, 1 + share * OUTPUTS)).toExponential(1);
  rows[name] = {
    applications,
    ...Object.fromEntries(SHARES.map((share) => [`error to ${100 * share}%`, upTo(share)])),
    'most of allowance used': used.toFixed(2),
  };
  device = single.run.device;
  console.error(name, JSON.stringify(rows[name]));
  if (used > 1) process.exitCode = 1;
}
console.log(`Largest error in ρ on ${device}, against the CPU backend`);
console.table(rows);
