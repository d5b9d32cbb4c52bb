// Every task, one line each.

export { spectrum2d } from './2d-spectrum/index.js';
export { absorption } from './absorption/index.js';
export { correlation } from './correlation/index.js';
export { dynamics } from './dynamics/index.js';
export { gme } from './gme/index.js';
export { jumps } from './jumps/index.js';
export { rates } from './rates/index.js';
export { redfield } from './redfield/index.js';
export { spectralFunction } from './spectral-function/index.js';
export { steadyState } from './steady-state/index.js';
export { tclSeries } from './tcl-series/index.js';
export { transport } from './transport/index.js';
