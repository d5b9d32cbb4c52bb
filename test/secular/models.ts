import { readCase } from '../support/jobs.js';

export const ohmic = (reorganization, cutoff, exponent = 1) => ({ type: 'ohmic', reorganization, cutoff, exponent });

/** A job in natural units at zero temperature, where an Ohmic C(t) is λω_c/(1 + iω_c t)². */
export function cold(hamiltonian, changes = {}) {
  return {
    units: 'natural',
    temperature: 0,
    system: { hamiltonian },
    baths: [{ coupling: 'sites', spectral_density: ohmic(0.3, 0.7) }],
    initial: { site: 1 },
    time: { end: 4, output_step: 1 },
    task: { type: 'redfield' },
    ...changes,
  };
}

export const matrixBy = (size, element) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => element(i, j)));

export const ring = (size) => matrixBy(size, (i, j) => (Math.abs(i - j) % (size - 2) === 1 ? 0.8 : 0));

/** Three sites with a flux through them. */
export const TRIANGLE = {
  re: matrixBy(3, (i, j) => (i === j ? 0.6 * i : 0.5)),
  im: matrixBy(3, (i, j) => 0.3 * (j - i)),
};

export const COMPLEX_COUPLING = {
  re: matrixBy(3, (i, j) => (i === j ? i - 1 : 0.3)),
  im: matrixBy(3, (i, j) => 0.4 * Math.sign(i - j)),
};

export const TRAP = [{ operator: matrixBy(3, (i, j) => (i === 2 && j === 1 ? 1 : 0)), rate: 0.4 }];

export const LEAKY = { re: TRIANGLE.re, im: matrixBy(3, (i, j) => (i === 0 && j === 0 ? -0.1 : TRIANGLE.im[i][j])) };

/** The dimer of Rebentrost et al. (2009), Fig. 3, from its upper exciton. */
export function transportDimer(reorganization, task) {
  const baths = [{ coupling: 'sites', spectral_density: ohmic(reorganization, 30) }];
  return { ...readCase('redfield-dimer-transport').job, baths, task };
}
