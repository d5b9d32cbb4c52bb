import { describeBytes } from '../../engine/footprint.js';
import { TooLargeError } from '../../errors.js';
import { addScaled, identity, packHermitian, realDiagonalOf } from '../../math/complex-matrix.js';
import { TERMS } from '../../math/panel.js';
import { nodeTimes } from '../../math/panel-row.js';
import { dot } from '../../math/real-matrix.js';
import type { TaskContext } from '../../run/task.js';
import { visibleRate } from '../../solvers/maps/propagate-map.js';
import { panelGrid } from '../../solvers/maps/smooth-map.js';
import { correlate } from '../../solvers/stationary/correlation.js';
import { stationaryState, uniqueness } from '../../solvers/stationary/state.js';
import { type ComplexSeries, type Correlation, firstPanels } from './correlation.js';
import type { Lattice } from './lattice.js';

/** In engine units. */
export interface Simulation {
  /** Of J − ⟨J⟩. */
  correlation: Correlation;
  /** `current` is ⟨J⟩, which a flux through a ring keeps from vanishing. */
  equilibrium: { populations: number[]; current: number; error: number; time: number };
}

/** That of the stepper on a pinned job. */
const ACCURACY = 1e-7;
const MOST_SAMPLE_BYTES = 2e9;

/** Panels that resolve the dynamics up to `end`, checked against the memory for `matrices` N × N matrices a sample. */
export function samplingGrid(context: TaskContext<unknown>, end: number, key: string, matrices: number) {
  const grid = panelGrid(end, visibleRate(context));
  const bytes = 8 * TERMS * grid.count * matrices * context.model.hamiltonian.size ** 2;
  if (bytes <= MOST_SAMPLE_BYTES) return grid;
  const problem = `sampling up to ${end} needs ${describeBytes(bytes)}, and the limit is ${describeBytes(MOST_SAMPLE_BYTES)}`;
  throw new TooLargeError(key, problem, 'Shorten it: the memory kernel supplies later times');
}

/** Equilibrates, multiplies every ADO by the current, and propagates. `onPartial` is told how to get the work so far. */
export async function simulateCurrent(
  context: TaskContext<unknown>,
  { current, ergodic }: Lattice,
  onPartial: (partial: () => Simulation) => void,
): Promise<Simulation> {
  const { model, job, warn, fallShort } = context;
  const { span, count } = samplingGrid(context, job.time?.end ?? 0, 'time.end', 6);
  const heom = await context.heom();
  const found = await stationaryState(heom, model, { accuracy: ACCURACY });
  if (!found.reached || found.error > Math.max(job.tolerance, 100 * ACCURACY)) {
    fallShort(
      `Equilibrium was not reached: after t = ${found.time.toPrecision(3)} its error is still about ${found.error.toPrecision(1)}, and so is that of every result.`,
    );
  } else if (!ergodic && !(await uniqueness(heom, model, found)).unique) {
    warn('The stationary state is not unique: the current is correlated in the one reached from the Gibbs state of H.');
  }
  const mean = dot(packHermitian(current), packHermitian(found.rho));
  const equilibrium = { populations: realDiagonalOf(found.rho), current: mean, error: found.error, time: found.time };

  const fluctuation = addScaled(current, identity(current.size), -mean);
  const simulation = (samples: ComplexSeries[]): Simulation => ({
    correlation: firstPanels(samples, Math.floor((samples[0].re.length - 1) / TERMS), span / count),
    equilibrium,
  });
  const samples = await correlate(heom, found.state, fluctuation, fluctuation, {
    times: [0, ...nodeTimes(span, count)],
    derivatives: 2,
    stage: 'correlating the current',
    onValues: (values, sampled) => sampled > TERMS && onPartial(() => simulation(values())),
  });
  return simulation(samples);
}
