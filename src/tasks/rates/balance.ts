// Across a large gap the uphill rate is far below the error of the downhill one, unless it is taken from detailed balance.
import { InputError } from '../../errors.js';
import { type Complex, complex, magnitude, plus } from '../../math/complex.js';
import type { Axis } from '../../run/convergence/axis.js';
import type { TaskSetting } from '../../run/task.js';
import type { Transfer } from './golden-rule.js';
import type { Kernels } from './output.js';
import { convergents } from './resummation.js';
import type { RatesSpec } from './schema.js';
import { transferOf } from './transfer.js';

/** A search uses detailed balance where the uphill rate is below this share of the downhill one. */
const LARGE_GAP = 1e-2;
/** A rate below this share of the one the other way is held to an absolute error: `tolerance` times that share. */
export const NEGLIGIBLE_RATE = 1e-3;

/** exp(−|gap|/kT), which is uphill over downhill at order 2. Undefined where the sites come to no thermal equilibrium. */
function boltzmannFactor({ gap, baths, dephasing }: Transfer): number | undefined {
  const temperatures = new Set(baths.filter(({ strength }) => strength > 0).map(({ bath }) => bath.temperature));
  if (temperatures.size !== 1 || temperatures.has(Infinity) || magnitude(dephasing) > 0) return undefined;
  return gap === 0 ? 1 : Math.exp(-Math.abs(gap) / [...temperatures][0]);
}

/** An axis of one level, which pins `detailed_balance` in a job that is searched anyway. */
export function balanceAxes({ spec, job, model }: TaskSetting<RatesSpec>): Axis[] {
  const factor = boltzmannFactor(transferOf(model));
  if (spec.detailed_balance && factor === undefined) {
    const problem = 'it needs baths at one temperature, and no Lindblad dephasing';
    throw new InputError('task.detailed_balance', problem, 'Leave it out');
  }
  // A pinned expansion need not hold detailed balance, nor given exponents have any temperature. Both are used as written.
  const isFitted = job.baths.some(({ expansion }) => !expansion) && !job.baths.some(({ exponents }) => exponents);
  if (spec.detailed_balance !== undefined || !isFitted || !((factor ?? 1) < LARGE_GAP)) return [];
  const task = { ...spec, detailed_balance: true };
  return [
    { name: 'balance', reaches: () => false, refine: (coarse) => ({ ...coarse, pins: { ...coarse.pins, task } }) },
  ];
}

/** The kernels at z = 0, with order 2 of the uphill rate replaced, in the series and in its sum. */
export function balanced({ terms, factors, exact }: Kernels, transfer: Transfer): Kernels {
  const [down, up] = transfer.gap > 0 ? [0, 1] : [1, 0];
  const second = complex(terms[down][0].re * (boltzmannFactor(transfer) ?? 1));
  return {
    terms: terms.with(up, terms[up].with(0, second)),
    factors,
    exact: exact?.with(up, plus(plus(exact[up], terms[up][0], -1), second)),
  };
}

/** For each resummed and exact rate, numbers whose change is its relative one, down to `NEGLIGIBLE_RATE`. */
export function watchedRates({ terms, exact }: Kernels): number[] {
  const ways: Complex[][] = terms.map((series, way) => [...convergents(series), ...(exact ? [exact[way]] : [])]);
  const floor =
    NEGLIGIBLE_RATE * Math.min(...ways[0].map((_, k) => Math.max(...ways.map((rates) => magnitude(rates[k])))));
  return ways.flat().flatMap((rate) => {
    const size = Math.hypot(magnitude(rate), floor);
    return [Math.log(size), rate.re / size, rate.im / size];
  });
}
