import * as z from 'zod';
import { storedNumbers, storedWith } from '../../engine/stored.js';
import { InputError } from '../../errors.js';
import { evenlySpaced } from '../../math/interpolation.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { withFrequencies } from '../../solvers/spectra/grids.js';
import { type Measured, readMeasured } from './back-mapping/measured.js';
import { backMappingOutput, checkBackMapping, mapsFileAlone, ownKernel, statedWindow } from './back-mapping/run.js';
import { valuesAt } from './correlation.js';
import { runningIntegral } from './diffusion.js';
import { type GreenKubo, greenKubo, paced } from './green-kubo.js';
import { windowCumulants } from './kubo.js';
import { type Lattice, latticeOf, resultUnits } from './lattice.js';
import { memoryOutput } from './memory.js';
import { currentEquation } from './mori.js';
import type { TransportOutput } from './output.js';
import { checkPopulationRoute, populationRoute } from './population-route.js';
import type { TransportSpec } from './schema.js';
import { type Simulation, simulateCurrent } from './simulate.js';
import { frequenciesOf, kuboOf, spectraOutput } from './spectra.js';
import { transportWork } from './work.js';

export type { TransportOutput };

/** The simulation is missing from a job that only maps a file. */
interface Raw {
  simulation?: Simulation;
  measured?: Measured;
  observables: number[];
}

type Context = TaskContext<TransportSpec>;

/** With an error above this share of itself, an integral is no answer. */
const MEANINGLESS = 0.5;

export const task: Task<TransportSpec, Raw, TransportOutput> = {
  takes: ['exponents'],
  stored: {
    version: 1,
    shape: () =>
      z.object({
        simulation: storedWith<Simulation>('correlation', 'equilibrium').optional(),
        measured: storedWith<Measured>('frequency', 'kernel').optional(),
        observables: storedNumbers(),
      }),
  },

  demands(setting) {
    checkBackMapping(setting);
    if (mapsFileAlone(setting)) return {};
    const lattice = latticeOf(setting);
    const span = endOf(setting);
    frequenciesOf(setting);
    checkPopulationRoute(setting);
    const { symmetry } = lattice;
    // Whole ADOs know only the translations of a ring.
    const translationSymmetry = symmetry?.length === 1;
    return {
      hierarchy: { members: 2, span, stationary: true, translationSymmetry, windows: { symmetry } },
      work: transportWork(setting),
    };
  },

  async simulate(context) {
    // A bad file is found before any long run.
    const measured = await readMeasured(context);
    if (mapsFileAlone(context)) return { measured, observables: [] };
    const lattice = latticeOf(context);
    const simulation = await simulateCurrent(context, lattice, (partial) =>
      context.onStop((): Raw => ({ simulation: partial(), observables: [] })),
    );
    return { simulation, measured, observables: await observablesOf(context, lattice, simulation) };
  },

  observables: ({ observables }) => observables,

  notes: ({ measured }) => measured?.notes ?? [],

  async analyse({ simulation, measured }, context) {
    if (!simulation) {
      const nothing = { time: [], current: { re: [], im: [] }, diffusion: null, mobility: null };
      return { ...nothing, ...(await backMappingOutput(context, measured)) };
    }
    const { spec, model, times = [], stopped } = context;
    const lattice = latticeOf(context);
    const { correlation, equilibrium } = simulation;
    const units = resultUnits(model);
    const time = times.filter((at) => at <= correlation.end * (1 + 1e-12));
    const integral = await paced(context, greenKubo(correlation));
    const { curve } = integral;
    const { diffusion, ...provenance } = judge(context, lattice, simulation, integral);
    const { temperature } = lattice;
    const offset = equilibrium.current ** 2;
    const { re, im } = valuesAt(correlation, time);
    const running = runningIntegral(correlation);
    const equation = integral.equation ?? (await paced(context, currentEquation(correlation)));
    const kubo = temperature && diffusion !== null ? await kuboOf(context, curve, temperature) : undefined;
    return {
      time,
      current: {
        re: re.map((value) => (value + offset) * units.current),
        im: im.map((value) => value * units.current),
      },
      diffusion: diffusion === null ? null : diffusion * units.diffusion,
      mobility: diffusion !== null && temperature ? (diffusion * units.mobility) / temperature : null,
      ...provenance,
      running_diffusion: time.map((at) => running(at) * units.diffusion),
      equilibrium: { ...equilibrium, current: equilibrium.current * units.diffusion },
      ...(await memoryOutput(context, { correlation, equation, curve, diffusion, offset, time })),
      ...(kubo && temperature
        ? await spectraOutput(context, kubo, { time, temperature, stated: statedWindow(context) })
        : {}),
      ...(spec.population_route &&
        !stopped && { population_route: await populationRoute(context, lattice, equilibrium.populations) }),
      ...(spec.back_mapping &&
        !stopped &&
        (await backMappingOutput(context, measured ?? (kubo && ownKernel(context, kubo))))),
    };
  },

  averages(spec) {
    if (spec.back_mapping) {
      const problem = 'does not apply to task.back_mapping, which fits a uniform ring';
      throw new InputError('disorder', problem, 'Remove one of them');
    }
    const spreading = ['franck_condon', 'relaxed'].flatMap((start) =>
      ['msd', 'running_diffusion'].map((name) => `population_route.${start}.${name}`),
    );
    return {
      grids: ['time', 'frequency', 'population_route.time'],
      means: ['current', 'diffusion', 'mobility', 'running_diffusion', 'conductivity', 'kubo.current', ...spreading],
    };
  },

  withSharedGrids: (spec, job) => ({
    ...spec,
    ...withFrequencies({ frequencies: { from: 0, ...spec.frequencies } }, job),
  }),
};

function endOf({ job: { time } }: TaskSetting<TransportSpec>): number {
  if (time?.end) return time.end;
  const remedy = 'Give the time within which the current decays, such as time: { end: 1000, output_step: 10 }';
  throw new InputError(time ? 'time.end' : 'time', time ? 'it is 0' : 'it is missing', remedy);
}

/** The largest value of the running integral. */
function peakOf({ correlation }: Simulation): number {
  return largestMagnitude(crowded(correlation.end).map(runningIntegral(correlation)));
}

/** Times that do not depend on the output step, and crowd towards 0. */
function crowded(end: number): number[] {
  return evenlySpaced(0, 1, 100).map((share) => end * share ** 2);
}

/** ln D, C relative to C(0), and the logarithms of the cumulants when the job names a window for them. */
async function observablesOf(context: Context, lattice: Lattice, simulation: Simulation): Promise<number[]> {
  const window = statedWindow(context);
  const { re, im } = valuesAt(simulation.correlation, crowded(endOf(context)));
  const observables = [Math.log(re[0]), ...[...re, ...im].map((value) => value / re[0])];
  const { estimate, curve } = await paced(context, greenKubo(simulation.correlation));
  // A D that vanishes has no relative error.
  if (!lattice.confined && lattice.temperature !== 0) observables.push(Math.log(Math.abs(estimate.value)));
  if (window && lattice.temperature) {
    const [from, to] = window.map((frequency) => frequency * context.model.units.energy);
    const cumulants = windowCumulants(await kuboOf(context, curve, lattice.temperature), from, to);
    observables.push(Math.log(cumulants?.mean ?? Number.NaN), Math.log(cumulants?.variance ?? Number.NaN) / 2);
  }
  return observables;
}

/** D in engine units, and a warning of whatever keeps it or the mobility from being what the user expects. */
function judge(
  { job, model, warn, fallShort }: Context,
  { confined, assisted, temperature }: Lattice,
  simulation: Simulation,
  { estimate: { value, error }, from }: GreenKubo,
): Pick<TransportOutput, 'diffusion' | 'diffusion_error' | 'diffusion_from'> {
  const unit = resultUnits(model).diffusion;
  const peak = peakOf(simulation);
  if (assisted) {
    warn(
      'A bath or a Lindblad channel moves the carrier between sites. The current holds only the hopping in H, so D leaves that motion out.',
    );
  }
  if (temperature === undefined)
    warn('There is no single temperature, so there is no mobility, conductivity or Kubo transform.');
  if (temperature === 0)
    warn('At zero temperature D/kT is undefined, so there is no mobility, conductivity or Kubo transform.');
  if (confined) {
    warn(
      `The chain has ends, so its carrier is confined and D vanishes at long times; running_diffusion peaks at ${(peak * unit).toPrecision(3)}. For the bulk value, couple the ends and give system.period.`,
    );
  }
  const share = error / (confined || temperature === 0 ? peak : Math.abs(value));
  const isZero = confined && !assisted;
  if (!(share <= job.tolerance)) {
    const subject = isZero ? 'the conductivity' : 'D';
    const outcome =
      share <= MEANINGLESS
        ? `${from === 'kernel' ? 'even continued by its kernel, ' : ''}${subject} may be off by ${(100 * share).toPrecision(2)}%`
        : `its kernel does not settle what follows, so ${subject} is ${isZero ? 'unreliable' : 'left empty'}`;
    const report = isZero || share <= MEANINGLESS ? warn : fallShort;
    report(`The current has not decayed by time.end: ${outcome}. Raise time.end.`);
  }
  if (isZero) return { diffusion: 0, diffusion_error: 0, diffusion_from: 'confinement' };
  if (!(share <= MEANINGLESS)) return { diffusion: null, diffusion_error: null, diffusion_from: from };
  if (value < -Math.max(error, job.tolerance * peak)) {
    warn('D is negative, which the exact dynamics cannot give. Deepen the hierarchy or add expansion terms.');
  }
  return { diffusion: value, diffusion_error: error * unit, diffusion_from: from };
}
