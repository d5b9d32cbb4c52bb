import { readFileSync } from 'node:fs';
import { prepareJob } from '../../src/job/prepare.js';
import { jobSchema } from '../../src/library/catalogue.js';

export function readCase(name) {
  return JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), 'utf8'));
}

/** The largest difference between two nested arrays of the same shape. */
export function distance(a, b) {
  if (!Array.isArray(a)) return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) : Number.NaN;
  return a.length === b.length ? a.reduce((most, item, k) => Math.max(most, distance(item, b[k])), 0) : Number.NaN;
}

export function rhoDistance(a, b) {
  return Math.max(distance(a.rho.re, b.rho.re), distance(a.rho.im, b.rho.im));
}

export function drudeBath(coupling, reorganization, cutoff, expansion) {
  return { coupling, spectral_density: { type: 'drude', reorganization, cutoff }, ...(expansion && { expansion }) };
}

/** A small pinned job in natural units. */
export function spinBoson(changes = {}) {
  return {
    units: 'natural',
    temperature: 1,
    system: { spin_boson: { bias: 0.5, tunneling: 1 } },
    baths: [drudeBath('sigma_z', 0.2, 1.5, { method: 'pade', terms: 1, terminator: true })],
    hierarchy: { depth: 5 },
    initial: { site: 1 },
    time: { end: 4, output_step: 0.5 },
    task: { type: 'dynamics' },
    ...changes,
  };
}

/** A job as a run sees it. */
export const prepareWith = (job, readFile) => prepareJob(job, { jobSchema, readFile });
