import { describeBytes } from '../../engine/footprint.js';
import { TooLargeError } from '../../errors.js';
import { entriesOf } from '../../math/complex-matrix.js';
import { TERMS } from '../../math/panel.js';
import { nodeTimes } from '../../math/panel-row.js';
import type { TaskContext } from '../../run/task.js';
import { visibleRate } from '../../solvers/maps/propagate-map.js';
import { panelGrid } from '../../solvers/maps/smooth-map.js';
import { type ComplexSeries, type Correlation, firstPanels } from './correlation.js';
import { type Equilibrium, equilibriumOnWholeAdos, equilibriumOnWindows } from './equilibrium.js';
import type { Lattice } from './lattice.js';

/** In engine units. */
export interface Simulation {
  /** Of J − ⟨J⟩. */
  correlation: Correlation;
  equilibrium: Equilibrium;
}

const MOST_SAMPLE_BYTES = 2e9;
/** An equilibrium this close is as good as exact, whatever the tolerance. */
const CLOSE_ENOUGH = 1e-5;

/** Panels that resolve the dynamics up to `end`, checked against the memory for this many reals a sample. */
export function samplingGrid(context: TaskContext<unknown>, end: number, key: string, reals: number) {
  const grid = panelGrid(end, visibleRate(context));
  const bytes = 8 * TERMS * grid.count * reals;
  if (bytes <= MOST_SAMPLE_BYTES) return grid;
  const problem = `sampling up to ${end} needs ${describeBytes(bytes)}, and the limit is ${describeBytes(MOST_SAMPLE_BYTES)}`;
  throw new TooLargeError(key, problem, 'Shorten it: the memory kernel supplies later times');
}

/** Equilibrates, multiplies every ADO by the current, and propagates. `onPartial` is told how to get the work so far. */
export async function simulateCurrent(
  context: TaskContext<unknown>,
  lattice: Lattice,
  onPartial: (partial: () => Simulation) => void,
): Promise<Simulation> {
  const { model, job, warn, fallShort } = context;
  const onWindows = context.discretisation?.hierarchy.element_importance !== undefined;
  const recorded = onWindows ? (lattice.symmetry ? 0 : entriesOf(lattice.current).length) : model.hamiltonian.size ** 2;
  const { span, count } = samplingGrid(context, job.time?.end ?? 0, 'time.end', 6 * recorded);
  const found = await (onWindows ? equilibriumOnWindows : equilibriumOnWholeAdos)(context, lattice);
  const { equilibrium } = found;
  if (!found.reached || equilibrium.error > Math.max(job.tolerance, CLOSE_ENOUGH)) {
    fallShort(
      `Equilibrium was not reached: after t = ${equilibrium.time.toPrecision(3)} its error is still about ${equilibrium.error.toPrecision(1)}, and so is that of every result.`,
    );
  } else if (!lattice.ergodic && !(await found.isUnique())) {
    warn('The stationary state is not unique: the current is correlated in the one reached from the Gibbs state of H.');
  }
  const simulation = (samples: ComplexSeries[]): Simulation => ({
    correlation: firstPanels(samples, Math.floor((samples[0].re.length - 1) / TERMS), span / count),
    equilibrium,
  });
  const samples = await found.correlate({
    times: [0, ...nodeTimes(span, count)],
    derivatives: 2,
    stage: 'correlating the current',
    onValues: (values, sampled) => sampled > TERMS && onPartial(() => simulation(values())),
  });
  return simulation(samples);
}
