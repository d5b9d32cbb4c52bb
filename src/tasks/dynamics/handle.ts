import { NO_JOURNAL } from '../../engine/journal.js';
import { InputError, RunError } from '../../errors.js';
import { prepareJob } from '../../job/prepare.js';
import { rowsOf } from '../../math/complex-matrix.js';
import { initialState, joinParts } from '../../run/initial-state.js';
import type { Environment } from '../../run/options.js';
import { pinnedDiscretisation, pinnedExpansions, poorExpansionWarnings } from '../../run/pinned.js';
import { type ComplexArray, StoppedError } from '../../run/result.js';
import { setUp } from '../../run/setup.js';
import { TrialRunner } from '../../run/trial.js';

/** A hierarchy that the caller steps. Call `dispose` when done: it holds threads or GPU buffers. */
export interface Hierarchy {
  readonly time: number;
  /** The number of ADOs; under a filter it changes with each step. */
  readonly size: number;
  readonly warnings: string[];
  /** Advances by `duration`, in the job's time unit. */
  step(duration: number): Promise<void>;
  /** A copy of a scaled ADO, [i][j]. ADO 0 is the reduced density matrix. */
  ado(index: number): ComplexArray<number[][]>;
  /** The quanta of an ADO in each mode: bath by bath, site by site, exponent by exponent. */
  quanta(index: number): number[];
  dispose(): Promise<void>;
}

export async function openHierarchy(input: unknown, environment: Environment): Promise<Hierarchy> {
  const job = await prepareJob(input, environment);
  if (job.task.type !== 'dynamics' || job.sweep || job.disorder) {
    throw new InputError(
      'task',
      'a hierarchy is stepped for one dynamics job',
      'Use the task dynamics, without sweep or disorder',
    );
  }
  if (job.hierarchy?.element_importance) {
    throw new InputError('hierarchy.element_importance', 'a stepped hierarchy holds whole ADOs', 'Leave it out');
  }
  if (job.system.orbitals) throw new InputError('system.orbitals', 'fermions cannot be stepped', 'Run the job whole');
  const checked = await setUp({ time: { end: 0 }, ...job }, environment);
  const { model } = checked;
  const setup = { ...checked, hierarchy: checked.hierarchy ?? { members: 1, span: 0 } };
  const pinned = await pinnedExpansions(setup);
  const discretisation = pinnedDiscretisation(setup, pinned);
  if (!discretisation) {
    const remedy = 'Pin hierarchy.depth and every expansion, or pass the resolved job of an earlier run';
    throw new InputError('hierarchy', 'a stepped hierarchy cannot converge by itself', remedy);
  }
  let time = 0;
  const runner = new TrialRunner(setup, () => Promise.reject(new Error('A dynamics job runs no other job.')));
  try {
    const { context, summary } = await runner.open(discretisation, NO_JOURNAL);
    const heom = await context.heom();
    const n = model.hamiltonian.size;
    const modes = model.baths.reduce(
      (count, { couplings }, bath) => count + couplings.length * context.exponents[bath].modes.length,
      0,
    );
    let state = initialState(model, heom);
    let status: 'idle' | 'in the middle of a step' | 'disposed' = 'idle';
    const tree = () => state.liveAdos ?? heom.layout.tree;
    const requireAdo = (index: number) => {
      if (Number.isInteger(index) && index >= 0 && index < tree().count) return;
      throw new InputError('index', `received ${index}`, `Give a whole number from 0 to ${tree().count - 1}`);
    };
    return {
      get time() {
        return time;
      },
      get size() {
        return tree().count;
      },
      get warnings() {
        return [...poorExpansionWarnings(pinned), ...summary().warnings];
      },
      async step(duration) {
        if (status !== 'idle') throw new RunError(`The hierarchy cannot be stepped: it is ${status}.`);
        if (!(duration >= 0 && duration < Infinity))
          throw new InputError('duration', `received ${duration}`, 'Give a time from 0');
        status = 'in the middle of a step';
        try {
          state =
            (await heom.propagate(state, { times: [0, duration], startTime: time, keepFinal: true })).final ?? state;
          time += duration;
        } catch (error) {
          throw environment.signal?.aborted ? new StoppedError() : error;
        } finally {
          if (status === 'in the middle of a step') status = 'idle';
        }
      },
      ado(index) {
        requireAdo(index);
        const packed = new Float64Array(state.members.length * n * n);
        state.members.forEach((member, part) => {
          packed.set(member.subarray(index * n * n, (index + 1) * n * n), part * n * n);
        });
        const { re, im } = joinParts(packed, n);
        return { re: rowsOf(re, n), im: rowsOf(im, n) };
      },
      quanta(index) {
        requireAdo(index);
        const { downStart, mode, quanta } = tree();
        const counts = new Array<number>(modes).fill(0);
        for (let entry = downStart[index]; entry < downStart[index + 1]; entry++) counts[mode[entry]] = quanta[entry];
        return counts;
      },
      async dispose() {
        status = 'disposed';
        await runner.dispose();
      },
    };
  } catch (error) {
    await runner.dispose();
    throw error;
  }
}
