import { Random } from '../../src/math/random.js';
import { run } from '../../src/node/index.js';
import { drudeBath } from '../support/jobs.js';

export const HIGH_TEMPERATURE = { method: 'high-temperature' };
/** A threshold that drops nothing. */
export const EVERYTHING = 1e-200;

export const onCpu = (job) => run(job, { backend: 'cpu', threads: 1 });

export function withImportance(job, importance) {
  return { ...job, hierarchy: { ...job.hierarchy, element_importance: importance } };
}

export function chain(sites, changes = {}) {
  return {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: { lattice: { shape: [sites], hopping: 50 } },
    baths: [drudeBath('sites', 100, 106, HIGH_TEMPERATURE)],
    initial: { site: Math.ceil(sites / 2) },
    time: { end: 200, output_step: 100 },
    task: { type: 'dynamics', rho: false },
    ...changes,
  };
}

/** Four sites with every kind of term: complex and long-range couplings, loss, channels, a drive and unequal baths. */
export function crowdedJob(seed) {
  const random = new Random(seed);
  const sites = [0, 1, 2, 3];
  const general = (scale) => {
    const [re, im] = [0, 1].map(() => sites.map(() => sites.map(() => scale * random.normal())));
    return { re, im };
  };
  const hermitian = (scale) => {
    const { re, im } = general(scale);
    return {
      re: sites.map((i) => sites.map((j) => re[i][j] + re[j][i])),
      im: sites.map((i) => sites.map((j) => im[i][j] - im[j][i])),
    };
  };
  const hamiltonian = hermitian(0.3);
  if (seed % 2 === 1) hamiltonian.im[2][2] = -0.1;
  const drive = [{ operator: hermitian(0.2), amplitude: 1, frequency: 2, center: 0.5, width: 0.3 }];
  const mode = { type: 'brownian', reorganization: 0.1, frequency: 1.5, damping: 0.8 };
  const onSite = sites.map((i) => sites.map((j) => (i === 1 && j === 1 ? -0.7 : 0)));
  const pade = { method: 'pade', terms: 1, terminator: true };
  return {
    units: 'natural',
    temperature: 1,
    system: { hamiltonian, ...(seed % 3 === 0 && { drive }) },
    baths: [
      { ...drudeBath('sites', 0.2, 1, pade), ...(seed % 2 === 0 && { reorganizations: [0.2, 0.1, 0, 0.2] }) },
      { coupling: onSite, spectral_density: mode, expansion: { method: 'pade', terms: 0 } },
    ],
    lindblad: [{ operator: general(0.3), rate: 0.2 }],
    hierarchy: [{ depth: 3 }, { depth: 4, weights: [1, 2], max_excited_baths: 2 }, { depth: 3, caps: [2, 1] }][
      seed % 3
    ],
    initial: [{ site: 2, bath: 'relaxed' }, { density: general(0.3) }, { exciton: 2 }, { site: 4 }][seed % 4],
    time: { end: 1.5, output_step: 0.5, ...(seed % 3 === 0 && { step: 0.02 }) },
    task: { type: 'dynamics', observables: { general: general(1) } },
  };
}
