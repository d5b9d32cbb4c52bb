import * as zod from 'zod';
import { memoryTime } from '../../bath/scales.js';
import { fingerprint } from '../../engine/fingerprint.js';
import type { Heom } from '../../engine/heom.js';
import { type Stored, storedComplex, storedNumbers } from '../../engine/stored.js';
import { type Complex, complex } from '../../math/complex.js';
import { outer, packHermitian } from '../../math/complex-matrix.js';
import { finiteOrNull } from '../../math/vector.js';
import type { Task, TaskContext } from '../../run/task.js';
import { balanceAxes, balanced, NEGLIGIBLE_RATE, watchedRates } from './balance.js';
import { type DimerHierarchy, splitDimer } from './dimer.js';
import { goldenRule } from './golden-rule.js';
import { interpolated, type KernelSeries } from './interpolation.js';
import { AXIS, donorPopulations, growingWeights } from './inversion.js';
import { RateKernels } from './kernels.js';
import { type Kernels, laplaceKernels, type RatesOutput, steadyRates } from './output.js';
import { convergents } from './resummation.js';
import type { RatesSpec } from './schema.js';
import { reducedBaths, startingSite, termCount, transferOf } from './transfer.js';

export type { RatesOutput };

type Context = TaskContext<RatesSpec>;

/** What the hierarchy gives: nothing with the golden rule. */
interface Raw {
  /** At z = 0, then at each of the job's Laplace variables. */
  kernels: Kernels[];
  donor?: number[];
}

/** No population of a sound hierarchy comes near this. */
const CEILING = 3;
const KERNEL_ACCURACY = 1e-9;
/** A relative difference beyond what the high-temperature expansion makes where it is meant to be used. */
const FAR_FROM_GOLDEN_RULE = 0.25;

const storedTerms = () => zod.array(zod.array(storedComplex()));
const STORED_TERMS = { version: 1, shape: storedTerms };
const STORED_KERNELS: Stored<Kernels> = {
  version: 1,
  shape: () =>
    zod.object({
      terms: storedTerms(),
      factors: zod.array(storedComplex()),
      exact: zod.array(storedComplex()).optional(),
    }),
};

export const task: Task<RatesSpec, Raw, RatesOutput> = {
  takes: ['time.points', 'exponents'],
  stored: {
    version: 1,
    shape: () => zod.object({ kernels: zod.array(STORED_KERNELS.shape()), donor: storedNumbers().optional() }),
  },

  demands(setting) {
    const { spec, model, times } = setting;
    termCount(spec);
    const { frequency } = transferOf(model);
    if (times) startingSite(setting);
    if (spec.method === 'golden-rule') return {};
    const span = Math.max(10 / frequency, ...model.baths.map(memoryTime));
    return {
      baths: reducedBaths(setting),
      hierarchy: {
        members: 1,
        span,
        stationary: true,
        fixedAdos: true,
        doublePrecision: true,
        axes: balanceAxes(setting),
      },
      // The kernels are sparse solves, at some hundreds of points if there are times.
      work: ({ reals }) => ({ propagations: times ? 1 : 0, simulation: reals * (times ? 3e6 : 3e4) }),
    };
  },

  async simulate(context) {
    const { spec, times } = context;
    if (spec.method === 'golden-rule') return { kernels: [] };
    const heom = await context.heom();
    const dimer = dimerOf(heom);
    const kernels: Kernels[] = [];
    const points = laplacePoints(spec);
    for (const [index, z] of points.entries()) {
      const compute = async () => {
        const atPoint = new RateKernels(dimer, z);
        // The Padé and Landau–Zener forms need the fourth order.
        const series = atPoint.series(Math.max(termCount(spec), 2));
        return { ...series, exact: await atPoint.exact(() => context.progress({ fraction: index / points.length })) };
      };
      const inputs = () => ({ "bath's exponents": context.exponents });
      const work = { kind: 'rate kernel', stored: STORED_KERNELS, key: `kernels ${index}`, inputs };
      kernels.push(await context.journal.remember(work, compute));
    }
    if ((context.job.task as RatesSpec).detailed_balance) kernels[0] = balanced(kernels[0], transferOf(context.model));
    context.onStop(() => ({ kernels }));
    if (!times) return { kernels };
    const { samples } = await heom.propagate(relaxedStates(heom, [startingSite(context)]), {
      times,
      ceiling: CEILING,
      preview: { labels: ['site 1'], values: (top) => [top[0]] },
    });
    return { kernels, donor: samples[0].map((top) => top[0]) };
  },

  observables: ({ kernels, donor = [] }) => [...kernels.flatMap(watchedRates), ...donor],

  async analyse(raw, context) {
    const { spec, model, times } = context;
    const count = termCount(spec);
    const goldenAt = await goldenRule(transferOf(model), () => context.progress({ fraction: 0 }));
    const goldenTerms = (z: Complex) => goldenAt(z).map((rate) => [rate]);
    const [steady, ...others] = laplacePoints(spec).map((z, k) => ({
      z,
      golden: goldenAt(z),
      kernels: raw.kernels[k] ?? { terms: goldenTerms(z), factors: [complex(1)] },
    }));
    const output: RatesOutput = steadyRates(steady.kernels, steady.golden, count);
    warnOfRates(output, context);
    if (spec.laplace) output.laplace = laplaceKernels(others, count);
    if (times && context.stopped) {
      if (raw.donor) Object.assign(output, { time: times, donor: { resummed: [], growing: [], exact: raw.donor } });
    } else if (times) {
      const series = raw.donor
        ? await hierarchySeries(context, times[times.length - 1])
        : { termsAt: goldenTerms, accuracy: KERNEL_ACCURACY };
      output.time = times;
      output.donor = { ...(await resummedPopulations(series, times, context)), exact: raw.donor ?? null };
    }
    return output;
  },

  averages: () => ({
    grids: ['orders', 'time', 'laplace.z'],
    means: [
      'forward',
      'backward',
      'donor_equilibrium',
      'donor.resummed',
      'donor.exact',
      'laplace.forward',
      'laplace.backward',
    ],
  }),
};

function laplacePoints({ laplace = [] }: RatesSpec): Complex[] {
  return [0, ...laplace].map((z) => (typeof z === 'number' ? complex(z) : z));
}

function relaxedStates(heom: Heom, sites: number[]) {
  return heom.prepare(sites.map((site) => [{ top: packHermitian(outer(2, site)), relaxedOn: site }]));
}

function dimerOf(heom: Heom): DimerHierarchy {
  return splitDimer(heom.equation, relaxedStates(heom, [0, 1]).members);
}

async function hierarchySeries(context: Context, end: number): Promise<KernelSeries> {
  const dimer = dimerOf(await context.heom());
  const termsAt = (z: Complex) => new RateKernels(dimer, z).series(termCount(context.spec)).terms;
  const series = { termsAt, accuracy: KERNEL_ACCURACY };
  if (end === 0) return series;
  const { journal, job, exponents, model, progress } = context;
  const hierarchy = journal.active
    ? fingerprint([{ ...job, title: null, budget: null }, exponents, dimer.relaxed])
    : '';
  return interpolated(series, AXIS / end, transferOf(model).frequency, async (z, fraction) => {
    await progress({ fraction });
    const work = { kind: 'rate kernel', stored: STORED_TERMS, key: `terms ${hierarchy} ${z.im}` };
    return journal.remember(work, async () => termsAt(z));
  });
}

async function resummedPopulations({ termsAt, accuracy }: KernelSeries, times: number[], context: Context) {
  const equation = {
    kernelsAt: (z: Complex) => termsAt(z).map(convergents),
    accuracy,
    start: startingSite(context) === 0 ? [1, 0] : [0, 1],
    frequency: transferOf(context.model).frequency,
    progress: (fraction: number) => context.progress({ fraction }),
  };
  const resummed = await donorPopulations(equation, times);
  const growing =
    times[times.length - 1] > 0 ? await growingWeights(equation, times[times.length - 1]) : resummed.map(() => 0);
  const unstable = growing.flatMap((weight, k) =>
    weight > 0 ? [`order ${2 * k + 2} (weight ${weight.toPrecision(1)})`] : [],
  );
  if (unstable.length > 0) {
    context.warn(
      `The resummed population has poles in the right half-plane at ${unstable.join(', ')}. Their growing terms are spurious, and make donor.resummed depend on the contour, Re z = 5/end. Trust an order only where the next agrees with it.`,
    );
  }
  return { resummed: resummed.map((curve) => curve.map(finiteOrNull)), growing: growing.map(finiteOrNull) };
}

function warnOfRates({ forward, backward }: RatesOutput, { warn, job }: Context): void {
  if (forward.golden_rule === null) {
    warn('The golden-rule rate is infinite: the sites are in resonance and the baths leave a zero-phonon line.');
  }
  const [[second], golden] = [forward.terms, forward.golden_rule];
  if (second !== null && golden && Math.abs(second / golden - 1) > FAR_FROM_GOLDEN_RULE) {
    warn(
      `Order 2 of the forward rate is ${second.toPrecision(3)} from the hierarchy but ${golden.toPrecision(3)} in closed form, so the depth or the expansion falls short. Leave them out to have them converged.`,
    );
  }
  const [slower, faster] = [forward, backward].map(({ exact }) => exact ?? 0).sort((a, b) => a - b);
  const isSearched = job.hierarchy?.depth === undefined || job.baths.some((bath) => !bath.expansion && !bath.exponents);
  if (isSearched && slower < NEGLIGIBLE_RATE * faster) {
    const bound = (job.tolerance * NEGLIGIBLE_RATE * faster).toPrecision(1);
    warn(
      `The uphill rate is below ${NEGLIGIBLE_RATE} of the downhill one, so past order 2 it is converged only to ±${bound}.`,
    );
  } else if (slower < 0) {
    warn('An exact rate is negative: it is below the error of the hierarchy. Deepen it, or add expansion terms.');
  }
}
