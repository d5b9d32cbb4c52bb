// Every kind of spectral density, under the name that is its `type` in a job.
export { brownian } from './brownian.js';
export { drude } from './drude.js';
export { modes } from './modes.js';
export { ohmic } from './ohmic.js';
export { table } from './table.js';
