import { drudeBath, spinBoson } from '../support/jobs.js';

const HIGH_TEMPERATURE = { method: 'high-temperature' };
const SIGMA_Z = [
  [1, 0],
  [0, -1],
];

function dimer(task, changes = {}) {
  return {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: {
      hamiltonian: [
        [100, 30],
        [30, 0],
      ],
    },
    baths: [drudeBath('sites', 20, 106, HIGH_TEMPERATURE)],
    hierarchy: { depth: 4 },
    initial: { site: 1 },
    time: { end: 200, output_step: 10 },
    task,
    ...changes,
  };
}

const withoutHierarchy = { hierarchy: undefined, baths: [drudeBath('sites', 20, 106)] };

/** A small job of each task. */
export const JOBS = {
  dynamics: dimer({ type: 'dynamics' }),
  gme: spinBoson({ task: { type: 'gme', projector: 'populations', cutoff: 3, extend_to: 8 } }),
  'tcl-series': dimer({ type: 'tcl-series', order: 6 }),
  rates: dimer({ type: 'rates', order: 4 }),
  transport: dimer(
    { type: 'transport' },
    {
      system: { ring: { sites: 3, hopping: 50, spacing: 5 } },
      baths: [drudeBath('sites', 100, 106, HIGH_TEMPERATURE)],
      initial: undefined,
    },
  ),
  redfield: dimer({ type: 'redfield' }, withoutHierarchy),
  jumps: dimer({ type: 'jumps', members: 200, seed: 3 }, withoutHierarchy),
  'steady-state': spinBoson({ task: { type: 'steady-state' }, time: undefined, initial: undefined }),
  correlation: spinBoson({ task: { type: 'correlation', a: SIGMA_Z, b: SIGMA_Z }, initial: undefined }),
  absorption: dimer(
    {
      type: 'absorption',
      dipoles: [
        [1, 0, 0],
        [0, 1, 0],
      ],
    },
    { initial: undefined },
  ),
  '2d-spectrum': dimer(
    { type: '2d-spectrum', dipoles: SIGMA_Z.map(([x, y]) => [x, y, 0]), waiting_times: [50] },
    { initial: undefined },
  ),
  'spectral-function': {
    units: 'natural',
    temperature: 1,
    system: { orbitals: [[0.5]] },
    leads: [
      {
        coupling: 'orbitals',
        hybridization: { type: 'lorentzian', strength: 1, width: 4 },
        expansion: { method: 'pade', terms: 2 },
      },
    ],
    hierarchy: { depth: 2 },
    task: { type: 'spectral-function' },
  },
};

export const SWEEP = dimer({ type: 'dynamics' }, { sweep: { temperature: [200, 300] } });

/** 100,947 ADOs, for far longer than any test waits. */
export const LARGE = dimer(
  { type: 'dynamics' },
  {
    baths: [30, 40, 50].map((cutoff) => drudeBath('sites', 2, cutoff, HIGH_TEMPERATURE)),
    hierarchy: { depth: 17 },
    time: { end: 200_000, output_step: 5 },
  },
);

/** Just large enough to be shared between threads. */
export const THREADED = dimer(
  { type: 'dynamics' },
  { system: { preset: 'fmo' }, hierarchy: { depth: 7 }, time: { end: 100, output_step: 50 } },
);
