import type { Work } from '../../run/task.js';
import type { GmeSpec } from './schema.js';
import { isExtended, scanStepOf } from './settings.js';

/** The operations for an n × n map on so many panels. The weights are fitted to timings; matrix products count as a tenth. */
export function mapWork(spec: GmeSpec, n: number, times: number[], panels: number): Work {
  const cutoffs = times[times.length - 1] / scanStepOf(spec, times);
  const scanPanels = Math.max(cutoffs, panels);
  const matrix = 500 + 20 * n ** 2 + n ** 3;
  const kernel = panels ** 2 * (2e3 + 2 * n ** 3) + 40 * panels * matrix;
  const scan = cutoffs * scanPanels * (5e3 + (0.3 * scanPanels + 10) * n ** 2) + 20 * cutoffs * matrix;
  const output = times.length * (10 * matrix + 1500 * n ** 2) + (spec.discrete ? times.length ** 2 * matrix : 0);
  const extension = isExtended(spec) ? 3e7 + 1500 * matrix : 0;
  return {
    propagations: 1.2,
    simulation: panels * (1e5 + 4000 * n ** 2) + (spec.extend_to ? kernel + extension : 0),
    analysis: kernel + scan + output + extension,
  };
}
