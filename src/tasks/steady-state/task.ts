import { storedNumber, storedNumbers } from '../../engine/stored.js';
import { observablesOf } from '../../job/matrices.js';
import { packHermitian, unpackHermitian } from '../../math/complex-matrix.js';
import type { Task } from '../../run/task.js';
import { type Settled, settlingSpan, startOf, storedSettled, verdictOn } from '../../solvers/stationary/settling.js';
import { stationaryState } from '../../solvers/stationary/state.js';
import { heatCurrents, negligibleHeatOf, watchedHeat } from './heat.js';
import { describeState, STEADY_MEANS, type SteadyStateOutput } from './output.js';
import type { SteadyStateSpec } from './schema.js';

interface Raw extends Settled {
  /** In engine units. */
  currents: number[];
  /** Currents below this are not held to a relative error. 0 in equilibrium, where there are none to converge. */
  negligibleCurrent: number;
}

export const task: Task<SteadyStateSpec, Raw, SteadyStateOutput> = {
  withOrbitals: () => import('./leads.js'),
  takes: ['drop_common_bath', 'exponents', 'rotating_wave'],
  stored: {
    version: 1,
    shape: () => storedSettled().extend({ currents: storedNumbers(), negligibleCurrent: storedNumber() }),
  },

  demands(setting) {
    startOf(setting);
    observablesOf(setting.spec.observables, setting.model.hamiltonian.size);
    return { hierarchy: { members: 1, span: settlingSpan(setting.model), stationary: true } };
  },

  async simulate(context) {
    const { model, exponents } = context;
    const heom = await context.heom();
    const { state, rho, error, reached } = await stationaryState(heom, model, { start: startOf(context) });
    const { size } = rho;
    const currents = heatCurrents(model, exponents, rho, (mode) => {
      const ado = heom.firstTier(state, mode);
      return ado && unpackHermitian(ado, size);
    });
    return { rho, error, reached, currents, negligibleCurrent: negligibleHeatOf(model) };
  },

  observables({ rho, currents, negligibleCurrent }) {
    return [...packHermitian(rho), ...watchedHeat(currents, negligibleCurrent)];
  },

  async analyse(raw, context) {
    const observables = observablesOf(context.spec.observables, raw.rho.size);
    return { ...describeState(raw.rho, raw.currents, observables, context), ...(await verdictOn(raw, context)) };
  },

  averages: () => ({ grids: [], means: STEADY_MEANS }),
};
