import * as z from 'zod';
import { noiseSpectrumAt } from '../../bath/correlation.js';
import { fingerprint } from '../../engine/fingerprint.js';
import { storedNumbers, storedWith } from '../../engine/stored.js';
import { InputError, TooLargeError } from '../../errors.js';
import { LIMITS } from '../../input/limits.js';
import { grouped } from '../../input/wording.js';
import { siteName } from '../../job/labels.js';
import { requireTimes } from '../../job/times.js';
import { addScaled, type ComplexMatrix, identity, rowSumNorm } from '../../math/complex-matrix.js';
import { valueWeights } from '../../math/panel.js';
import { requireInitial } from '../../run/initial-state.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { combination } from './combination.js';
import { type Clock, markovianRates, PANEL_RADIANS, RateSchedule } from './rates.js';
import { type Rates, type SecularSystem, secularSystem } from './secular.js';
import { type Frame, MOST_SITES_WITH_RHO, type SecularSolver, type SolverState } from './solver.js';

type Spec = { type: string; markovian: boolean | number };

/** A run of the secular equation, as far as it got. */
export interface Marched<State> {
  state: State;
  frames: Frame[];
  /** The Bohr frequencies whose rates are reported, ascending; the middle one is 0. */
  frequencies: number[];
  /** For each frame: [bath][frequency] */
  rates: number[][][];
  limits: number[][];
}

function storedProgress<State extends object>() {
  const frames = z.array(storedWith<Frame>('sites', 'excitons', 'meanSites', 'meanExcitons'));
  return z.object({ state: storedWith<State>(), frames, rates: z.array(z.array(storedNumbers())) });
}

export const storedMarch = <State extends object>() =>
  storedProgress<State>().extend({ frequencies: storedNumbers(), limits: z.array(storedNumbers()) });

const MOST_PANELS = 1e7;
/** Of more positive Bohr frequencies than this, an even selection is reported. */
const MOST_REPORTED_GAPS = 50;

/** Refuses what the secular equation cannot honour, and returns the initial operator. */
export function checkedInitial({ spec, model, times: given }: TaskSetting<Spec>): ComplexMatrix {
  const { hamiltonian, baths } = model;
  const times = requireTimes(given);
  const initial = requireInitial(model);
  if (initial.bath === 'relaxed' && !spec.markovian) {
    throw new InputError(
      'initial.bath',
      `it is relaxed, but the time-dependent rates of ${spec.type} start from a thermal bath`,
      'Use thermal, or set task.markovian, which forgets how the bath started',
    );
  }
  const divergent = baths.findIndex((bath) => !Number.isFinite(noiseSpectrumAt(bath, 0)));
  if (spec.markovian && divergent >= 0) {
    throw new InputError(
      'task.markovian',
      `baths.${divergent} is sub-Ohmic, so its Markovian dephasing rate is infinite`,
      'Set it to false',
    );
  }
  const bandwidth = rowSumNorm(addScaled(hamiltonian, identity(hamiltonian.size), -hamiltonian.re[0]));
  const panels = (bandwidth * times[times.length - 1]) / PANEL_RADIANS;
  if (panels > MOST_PANELS) {
    throw new TooLargeError(
      'time.end',
      `reaching it takes about ${panels.toExponential(0)} steps, and the limit is ${MOST_PANELS.toExponential(0)}`,
      'Check the units of the energies and times',
    );
  }
  const { size } = hamiltonian;
  const gaps = Math.min((size * (size - 1)) / 2, MOST_REPORTED_GAPS);
  const numbers = times.length * ((size <= MOST_SITES_WITH_RHO ? size * size : 0) + 4 * size + baths.length * 2 * gaps);
  if (numbers > LIMITS.resultElements) {
    throw new TooLargeError(
      'time.output_step',
      `${grouped(times.length)} output points make ${grouped(numbers)} numbers, and the limit is ${grouped(LIMITS.resultElements)}`,
      'Take a longer output_step, which does not affect accuracy',
    );
  }
  return initial.density;
}

/** Takes a solver through the output times, with progress, Stop and checkpoints. */
export async function march<State extends SolverState>(
  context: TaskContext<Spec>,
  solverFor: (system: SecularSystem) => SecularSolver<State>,
): Promise<Marched<State>> {
  const { spec, job, model, times = [], journal } = context;
  const end = times[times.length - 1];
  const system = secularSystem(model);
  const solver = solverFor(system);
  const schedule = new RateSchedule(system, Boolean(spec.markovian), times[1] ?? 1);
  const reported = reportedFrequencies(system);
  const report = (rates: Rates) =>
    system.baths.map((_, bath) => reported.map((k) => rates[bath * system.frequencies.length + k]));
  const begin = () => {
    const { state, frame } = solver.start();
    const clock = schedule.start();
    const isOutput = times[0] === 0;
    return { clock, state, frames: isOutput ? [frame] : [], rates: isOutput ? [report(clock.rates)] : [] };
  };

  const key = journal.active
    ? fingerprint([{ ...job, title: null, budget: null, time: job.time?.points ?? null }, times[1]])
    : '';
  const shape = () => storedProgress<State>().extend({ clock: storedWith<Clock>('time', 'length', 'rates') });
  const slot = journal.slot({ kind: 'propagation', stored: { version: 1, shape }, key: `secular ${key}` });
  let restored: ReturnType<typeof begin> | undefined;
  slot.restore((snapshot) => {
    if (snapshot.clock.time < end) restored = snapshot;
    return restored !== undefined;
  });
  const run = restored ?? begin();
  const marched = () => ({
    ...{ state: run.state, frames: run.frames, rates: run.rates },
    frequencies: reported.map((k) => system.frequencies[k]),
    limits: report(markovianRates(system)),
  });
  context.onStop(marched);

  const labels = system.energies.map((_, site) => siteName(job, site));
  let shown = 0;
  const show = async (fraction: number) => {
    const values = run.frames.slice(shown).map(({ sites }) => sites);
    const curves = values.length > 0 ? { labels, time: times.slice(shown, run.frames.length), values } : undefined;
    shown = run.frames.length;
    await context.progress({ fraction, curves });
  };
  while (run.clock.time < end) {
    const panel = schedule.panelAt(run.clock);
    const until = Math.min(panel.next.time, end);
    // The last panel is cut short at the end, so a longer run must take up from its start.
    await slot.snapshot(async () => run, until === end);
    let count = run.frames.length;
    while (times[count] <= until) count++;
    const due = times.slice(run.frames.length, count);
    try {
      await show(panel.start / end);
      const reached = (time: number) => context.progress({ fraction: time / end });
      const { state, frames } = await solver.advance(run.state, { panel, until, times: due, reached });
      Object.assign(run, { state, clock: panel.next });
      for (const [k, frame] of frames.entries()) {
        run.frames.push(frame);
        run.rates.push(report(combination(panel.rates, valueWeights((due[k] - panel.start) / panel.length))));
      }
    } catch (error) {
      await slot.snapshot(async () => run, true);
      throw error;
    }
  }
  await show(1);
  return marched();
}

/** Places in `frequencies`, symmetric about ω = 0. */
function reportedFrequencies({ frequencies }: SecularSystem): number[] {
  const gaps = frequencies.length >> 1;
  const kept = Math.min(gaps, MOST_REPORTED_GAPS);
  const offsets = Array.from({ length: kept }, (_, k) => Math.round(((k + 1) * gaps) / kept));
  return [...offsets.map((offset) => gaps - offset).reverse(), gaps, ...offsets.map((offset) => gaps + offset)];
}
