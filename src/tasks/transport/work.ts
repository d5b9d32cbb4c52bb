import type { Demands, TaskSetting } from '../../run/task.js';
import { panelCount } from '../../solvers/maps/propagate-map.js';
import type { TransportSpec } from './schema.js';

/** The equilibrium takes about as long again as the correlation. The weights of the analysis are fitted to timings. */
export function transportWork(setting: TaskSetting<TransportSpec>): Demands['work'] {
  const { spec, model } = setting;
  // Each start of the population route is one member on a hierarchy without symmetry, or one for each site.
  const starts = spec.population_route ? (spec.population_route.starts?.length ?? 2) : 0;
  return ({ exponents }) => {
    const kernels = 1e8 + 4e6 * Math.min(600, panelCount(setting, exponents));
    return { propagations: 2 + (starts * model.hamiltonian.size) / 2, simulation: kernels / 4, analysis: kernels };
  };
}
