import { finiteOrNull } from '../../math/vector.js';
import { between, type Steps } from '../steps.js';
import { type Basis, type Parts, vectorsOut } from './basis.js';
import type { Closure } from './closure.js';
import { type BothForms, distance, type Lifetimes, TESTABLE } from './scan.js';
import { stateOut } from './two-parts.js';

/** Populations, [time][site], with the generator frozen or the kernel zero beyond a cutoff; null once they overflow. */
export interface Extension extends BothForms<(number | null)[][]> {
  time: number[];
  /** Null when `auto` found none. */
  cutoff: BothForms<number | null>;
  /** The largest difference from the dynamics of the whole kernel, or with noise of any nearly whole one. */
  error_estimate: BothForms<number | null>;
  /** Every element of the state, [time][a], when asked for. */
  elements?: BothForms<Parts<(number | null)[][]>>;
}

interface ExtensionRequest {
  cutoff: number | 'auto';
  times: number[];
  allElements: boolean;
  tolerance: number;
}

interface ExtensionContext {
  basis: Basis;
  /** The elements that errors are measured on. */
  observed: number[];
  /** The most that one element of C may err by. On a coarse grid the closure's own noise may have gone unseen. */
  noise: number;
  /** The cutoffs at which the scan meets a tolerance. */
  lifetimesAt(tolerance: number): Lifetimes;
  /** What warnings call these dynamics. */
  name: string;
  warn(message: string): void;
}

type Form = keyof BothForms<unknown>;

interface Attempt {
  cutoff: number | null;
  states: Float64Array[];
  error: number;
}

const WORDS = { time_local: 'time-local', time_nonlocal: 'time-nonlocal' } as const;
/** A second try at `auto` aims this far inside the tolerance. */
const SAFETY = 3;
/** Noise above this can show in an extension. */
const NOISY = 1e-9;
/** Kernels cut at these shares of the longest are nearly as whole, but end on other samples of the noise. */
const OTHER_ENDS = [0.94, 0.88, 0.82, 0.76];

export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

export function* extend(closure: Closure, request: ExtensionRequest, context: ExtensionContext): Steps<Extension> {
  const { cutoff, times, allElements, tolerance } = request;
  const { basis, observed, lifetimesAt } = context;
  const whole = yield* between(0, 0.15, closure.nonlocal(closure.longest, times, true));
  const mayDrift = context.noise > NOISY && times[times.length - 1] > closure.end;
  const others = mayDrift ? yield* between(0.15, 0.3, otherReferences(closure, times)) : [];
  function* attempt(form: Form, at: number | null): Steps<Attempt> {
    if (at === null) return { cutoff: at, states: whole.map((x) => x.map(() => Number.NaN)), error: Number.NaN };
    const states = yield* form === 'time_local' ? closure.local(at, times) : closure.nonlocal(at, times);
    const usable = others.filter(({ end }) => end > at || at > TESTABLE * closure.end);
    const references = [whole, ...usable.map((other) => other.states)];
    return { cutoff: at, states, error: Math.max(...references.map((one) => distance(observed, states, one))) };
  }
  // Errors go on growing after the map ends, so `auto` may have to go beyond the lifetime.
  function* best(form: Form): Steps<Attempt> {
    if (cutoff !== 'auto') return yield* attempt(form, closure.snap(cutoff));
    const lifetimes = lifetimesAt(tolerance);
    const first = yield* between(0, 0.5, attempt(form, lifetimes[form]));
    if (first.cutoff === null || first.error <= tolerance) return first;
    const longer = lifetimesAt(((lifetimes.error[form] ?? 0) * tolerance) / (SAFETY * first.error) || 0)[form];
    const second = longer === first.cutoff ? first : yield* between(0.5, 1, attempt(form, longer));
    return second.error >= first.error ? first : second;
  }
  const found = {
    time_local: yield* between(0.3, 0.4, best('time_local')),
    time_nonlocal: yield* between(0.4, 0.8, best('time_nonlocal')),
  };

  // A cutoff near the end agrees with the whole kernel even if that has not decayed; a shorter one tells.
  const late = Object.values(found).filter(({ cutoff }) => (cutoff ?? 0) > TESTABLE * closure.end);
  if (late.length > 0 && times[times.length - 1] > closure.end) {
    const shorter = yield* between(0.8, 1, closure.nonlocal(closure.snap(TESTABLE * closure.longest), times, true));
    for (const one of late) one.error = Math.max(one.error, distance(observed, whole, shorter));
  }
  const both = <T>(of: (one: Attempt) => T) => ({
    time_local: of(found.time_local),
    time_nonlocal: of(found.time_nonlocal),
  });
  for (const form of ['time_local', 'time_nonlocal'] as const) {
    const fault = faultOf(form, found[form], closure, request, `${context.name} ${WORDS[form]} dynamics`);
    if (fault) context.warn(fault);
  }
  return {
    time: times,
    cutoff: both((one) => one.cutoff),
    ...both(({ states }) => states.map((x) => basis.populations.map((k) => finiteOrNull(x[k])))),
    error_estimate: both(({ error }) => finiteOrNull(error)),
    ...(allElements && { elements: both(({ states }) => vectorsOut(states.map((state) => stateOut(basis, state)))) }),
  };
}

/** Noise shifts the slow rates of every kernel, so one reference alone may agree with a cutoff by luck. */
function* otherReferences(closure: Closure, times: number[]): Steps<{ end: number; states: Float64Array[] }[]> {
  const ends = [...new Set(OTHER_ENDS.map((share) => closure.snap(share * closure.longest)))];
  const references = [];
  for (const [k, end] of ends.entries()) {
    const states = yield* between(k / ends.length, (k + 1) / ends.length, closure.nonlocal(end, times, true));
    references.push({ end, states });
  }
  return references;
}

function faultOf(
  form: Form,
  { cutoff, error }: Attempt,
  closure: Closure,
  { tolerance }: ExtensionRequest,
  subject: string,
): string | undefined {
  if (cutoff === null) return `No cutoff gives stable ${subject}, so they are left empty. The scan shows why.`;
  const growth = form === 'time_local' ? closure.growth(cutoff) : 0;
  if (growth > 0) {
    const fault = growth === Infinity ? 'is singular' : `has a growing mode (rate ${rounded(growth)})`;
    return `The generator at the cutoff ${rounded(cutoff)} ${fault}, so the ${subject} diverge in the end. Choose a cutoff whose scan.growth_rate is 0, or cutoff: auto.`;
  }
  if (error <= tolerance) return undefined;
  const amount = error < 1e3 ? `by about ${Number(error.toPrecision(2))}` : 'without bound';
  return `With the cutoff ${rounded(cutoff)}, the ${subject} may be off ${amount}, above the tolerance of ${rounded(tolerance)}. The scan shows the error at other cutoffs; a longer map may have better ones.`;
}
