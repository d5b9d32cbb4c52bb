import { drudeBath, spinBoson } from './jobs.js';

const pade = { method: 'pade', terms: 1, terminator: true };
const dimer = (task, changes = {}) =>
  spinBoson({
    system: {
      hamiltonian: [
        [1, 0.5],
        [0.5, 0],
      ],
    },
    baths: [drudeBath('sites', 0.1, 1.5, pade)],
    hierarchy: { depth: 3 },
    time: { end: 20, output_step: 1 },
    task,
    ...changes,
  });
const sigmaX = [
  [0, 1],
  [1, 0],
];
const noStart = { initial: undefined };

/** A small pinned job for each task. */
export const TASK_JOBS = {
  dynamics: dimer({ type: 'dynamics' }),
  gme: dimer({ type: 'gme', projector: 'populations' }),
  'tcl-series': dimer({ type: 'tcl-series', order: 4 }, { initial: { site: 1, bath: 'relaxed' } }),
  rates: dimer({ type: 'rates', order: 2 }, { initial: { site: 1, bath: 'relaxed' }, hierarchy: { depth: 2 } }),
  transport: dimer(
    { type: 'transport' },
    {
      ...noStart,
      units: { energy: 'cm-1', time: 'fs' },
      temperature: 300,
      system: { ring: { sites: 3, hopping: 50, spacing: 5 } },
      baths: [drudeBath('sites', 50, 100, { method: 'high-temperature' })],
      time: { end: 800, output_step: 20 },
    },
  ),
  redfield: dimer({ type: 'redfield' }),
  jumps: dimer({ type: 'jumps', members: 100, seed: 1 }),
  'steady-state': dimer({ type: 'steady-state' }, { ...noStart, time: undefined }),
  correlation: dimer({ type: 'correlation', a: sigmaX, b: sigmaX }, noStart),
  '2d-spectrum': dimer(
    {
      type: '2d-spectrum',
      dipoles: sigmaX.map(([x, y]) => [x, y, 0]),
      waiting_times: [0, 20],
      frequencies: { points: 9 },
    },
    { ...noStart, hierarchy: { depth: 2 }, time: { end: 4, output_step: 1 } },
  ),
  'spectral-function': {
    units: 'natural',
    temperature: 0.5,
    system: {
      orbitals: [
        [0.3, 0],
        [0, -0.2],
      ],
    },
    leads: [
      {
        coupling: 'orbitals',
        hybridization: { type: 'lorentzian', strength: 0.4, width: 4 },
        chemical_potential: 0,
        expansion: { method: 'pade', terms: 2 },
      },
    ],
    hierarchy: { depth: 2 },
    task: { type: 'spectral-function', frequencies: { from: -2, to: 2, points: 9 } },
  },
  absorption: dimer(
    {
      type: 'absorption',
      dipoles: [
        [1, 0, 0],
        [0, 1, 0],
      ],
    },
    noStart,
  ),
};
