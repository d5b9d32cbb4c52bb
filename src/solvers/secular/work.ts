import { spectralWidth } from '../../hierarchy/spectrum.js';
import { hermitianParts } from '../../math/complex-matrix.js';
import type { TaskSetting, Work } from '../../run/task.js';
import { PANEL_RADIANS } from './rates.js';

/** Panels that resolve the start of C(t), whatever the span. */
const FIRST_PANELS = 25;

/** The operations of the secular equation, or of its unravelling into so many members. The weights are fitted to timings. */
export function secularWork({ model, times = [] }: TaskSetting<unknown>, members = 0): Work {
  const sites = model.hamiltonian.size;
  const radians = spectralWidth(hermitianParts(model.hamiltonian)[0]) * (times.at(-1) ?? 0);
  const panels = FIRST_PANELS + radians / PANEL_RADIANS;
  const equation = panels * (1.1e6 + 1e4 * sites ** 2) + times.length * (5e4 + 20 * sites ** 3);
  return { simulation: equation + members * (radians + 50) * (100 + 5 * sites) };
}
