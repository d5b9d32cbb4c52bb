import { rowsOf } from '../../math/complex-matrix.js';
import { finiteOrNull } from '../../math/vector.js';
import type { ComplexArray } from '../../run/result.js';
import type { Averages, TaskContext } from '../../run/task.js';
import type { Marched } from './march.js';
import type { PositivityLoss } from './positivity.js';
import type { Populations, SolverState } from './solver.js';

export interface PopulationArrays {
  /** [t][n] */
  populations: number[][];
  /** [t][M], from the lowest exciton. */
  exciton_populations: number[][];
  /** [n] and [M]: averages from 0 to the last time. */
  mean_populations: number[];
  mean_exciton_populations: number[];
}

export interface RedfieldOutput extends PopulationArrays {
  time: number[];
  /** [t][i][j]; null for more than 32 sites. */
  rho: ComplexArray<number[][][]> | null;
  rates: {
    /** [k]: the energies given to the bath, ascending; negative for absorption. */
    frequency: number[];
    /** [bath][t][k] */
    relaxation: number[][][];
    /** [bath][t] */
    dephasing: number[][];
    /** The limits at long times, [bath][k] and [bath]; null where infinite. */
    markovian: { relaxation: number[][]; dephasing: (number | null)[] };
  };
  /** Null while ρ stays positive. `bath` is its place in the job's list, and excitons count from 1. */
  positivity_loss: { time: number; bath: number; from_exciton: number; to_exciton: number; frequency: number } | null;
}

export function populationArrays(frames: Populations[]): PopulationArrays {
  const last = frames[frames.length - 1];
  return {
    populations: frames.map(({ sites }) => sites),
    exciton_populations: frames.map(({ excitons }) => excitons),
    mean_populations: last.meanSites,
    mean_exciton_populations: last.meanExcitons,
  };
}

export function secularOutput(marched: Marched<SolverState>, context: TaskContext<unknown>): RedfieldOutput {
  const { frames, frequencies, rates, limits, state } = marched;
  const zero = frequencies.length >> 1;
  const relaxing = (values: number[]) => values.filter((_, k) => k !== zero);
  const part = (name: 're' | 'im') => frames.map(({ rho }) => (rho ? rowsOf(rho[name], rho.size) : []));
  return {
    time: (context.times ?? []).slice(0, frames.length),
    ...populationArrays(frames),
    rho: frames[0].rho ? { re: part('re'), im: part('im') } : null,
    rates: {
      frequency: relaxing(frequencies).map((omega) => omega / context.model.units.energy),
      relaxation: limits.map((_, bath) => rates.map((atTime) => relaxing(atTime[bath]))),
      dephasing: limits.map((_, bath) => rates.map((atTime) => atTime[bath][zero])),
      markovian: {
        relaxation: limits.map(relaxing),
        dephasing: limits.map((limit) => finiteOrNull(limit[zero])),
      },
    },
    positivity_loss: state.loss ? reportLoss(state.loss, context) : null,
  };
}

function reportLoss({ time, bath, from, to, frequency }: PositivityLoss, { model, warn }: TaskContext<unknown>) {
  const channel = frequency === 0 ? `dephasing of exciton ${from + 1}` : `exciton ${from + 1} → ${to + 1}`;
  const { names, energy } = model.units;
  const when = `t = ${Number(time.toPrecision(4))}${names === 'natural' ? '' : ` ${names.time}`}`;
  warn(
    `The density matrix loses positivity at ${when}, in the channel ${channel} of baths.${bath}: its negative rate undoes more jumps than were made. The result is unphysical from then on. Weaken the bath, or use the dynamics task.`,
  );
  return { time, bath, from_exciton: from + 1, to_exciton: to + 1, frequency: frequency / energy };
}

export const SECULAR_AVERAGES: Averages = {
  grids: ['time'],
  means: ['populations', 'exciton_populations', 'mean_populations', 'mean_exciton_populations', 'rho'],
};
