import { noiseSpectrumAt } from '../../bath/correlation.js';
import { bathFrequency } from '../../bath/scales.js';
import { storedNumber, storedNumbers } from '../../engine/stored.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { hermitianParts, packHermitian, realDiagonalOf, rowsOf, unpackHermitian } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Model } from '../../model/model.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task } from '../../run/task.js';
import { type Settled, settlingSpan, startOf, storedSettled, verdictOn } from '../../solvers/stationary/settling.js';
import { stationaryState } from '../../solvers/stationary/state.js';
import { heatCurrents } from './heat.js';
import type { SteadyStateSpec } from './schema.js';

export interface SteadyStateOutput {
  /** [i][j] */
  rho: ComplexArray<number[][]>;
  populations: number[];
  /** The energy per time that flows into each entry of the job's `baths`. */
  heat_currents: number[];
  reached: boolean;
  /** Whether another start ends in the same state; null after a stop, or when none was reached. */
  unique: boolean | null;
}

interface Raw extends Settled {
  /** In engine units. */
  currents: number[];
  /** Currents below this are not held to a relative error. 0 in equilibrium, where there are none to converge. */
  negligibleCurrent: number;
}

export const task: Task<SteadyStateSpec, Raw, SteadyStateOutput> = {
  takes: ['drop_common_bath', 'exponents'],
  stored: {
    version: 1,
    shape: () => storedSettled().extend({ currents: storedNumbers(), negligibleCurrent: storedNumber() }),
  },

  demands(setting) {
    startOf(setting);
    return { hierarchy: { members: 1, span: settlingSpan(setting.model), stationary: true } };
  },

  async simulate(context) {
    const { model, exponents } = context;
    const heom = await context.heom();
    const { state, rho, error, reached } = await stationaryState(heom, model, { start: startOf(context) });
    const { size } = rho;
    let mode = 0;
    const nextAdo = () => {
      const ado = heom.firstTier(state, mode++);
      return ado && unpackHermitian(ado, size);
    };
    const copies = model.baths.flatMap(({ couplings }, b) =>
      couplings.map((coupling) => ({ coupling, exponents: exponents[b], firstTier: exponents[b].modes.map(nextAdo) })),
    );
    const each = heatCurrents(model, rho, copies);
    const currents = model.baths.map(({ couplings }) => each.splice(0, couplings.length).reduce((a, b) => a + b));
    return { rho, error, reached, currents, negligibleCurrent: negligibleCurrentOf(model) };
  },

  observables({ rho, currents, negligibleCurrent }) {
    const scale = largestMagnitude(currents) + negligibleCurrent;
    const relative = negligibleCurrent > 0 ? [Math.log(scale), ...currents.map((current) => current / scale)] : [];
    return [...packHermitian(rho), ...relative];
  },

  async analyse(raw, context) {
    const { rho, currents } = raw;
    const [lowest] = hermitianEigen(rho).values;
    if (lowest < -context.job.tolerance) {
      context.warn(
        `The steady state has the eigenvalue ${lowest.toPrecision(2)}: it is wrong by at least that much. Deepen the hierarchy or add expansion terms.`,
      );
    }
    return {
      rho: { re: rowsOf(rho.re, rho.size), im: rowsOf(rho.im, rho.size) },
      populations: realDiagonalOf(rho),
      heat_currents: currents.map((current) => current / context.model.units.energy),
      ...(await verdictOn(raw, context)),
    };
  },

  averages: () => ({ grids: [], means: ['rho', 'populations', 'heat_currents'] }),
};

/** A thousandth of the energy that the weakest bath exchanges with the system, by the golden rule. */
function negligibleCurrentOf({ hamiltonian, baths, channels }: Model): number {
  if (channels.length === 0 && baths.every(({ temperature }) => temperature === baths[0].temperature)) return 0;
  const width = spectralWidth(hermitianParts(hamiltonian)[0]);
  const flows = baths.map((bath) => {
    const frequency = Math.min(width || Number.POSITIVE_INFINITY, bathFrequency(bath));
    return frequency * noiseSpectrumAt(bath, frequency) * spectralWidth(bath.couplings[0]) ** 2;
  });
  const flowing = flows.filter((flow) => flow > 0);
  return flowing.length > 0 ? 1e-3 * Math.min(...flowing) : 0;
}
