import { largestMagnitude } from '../../math/vector.js';
import { type Basis, finiteOrNull, type Parts, vectorsOut } from './basis.js';
import type { Closure } from './closure.js';
import { type BothForms, distance, type Lifetimes, TESTABLE } from './scan.js';
import { between, type Steps } from './steps.js';

/** Populations, [time][site], with the generator frozen or the kernel zero beyond a cutoff; null once they overflow. */
export interface Extension extends BothForms<(number | null)[][]> {
  time: number[];
  /** Null when `auto` found none. */
  cutoff: BothForms<number | null>;
  /** The largest difference from the dynamics of the whole kernel, which are exact as far as the data go. */
  error_estimate: BothForms<number | null>;
  /** Every element of the state, [time][a], when asked for. */
  elements?: BothForms<Parts<(number | null)[][]>>;
}

export interface ExtensionRequest {
  cutoff: number | 'auto';
  times: number[];
  allElements: boolean;
  tolerance: number;
}

const WORDS = { time_local: 'time-local', time_nonlocal: 'time-nonlocal' } as const;

export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

/** `name` is how warnings call this closure's dynamics. */
export function* extend(
  closure: Closure,
  { cutoff, times, allElements, tolerance }: ExtensionRequest,
  about: { basis: Basis; observed: number[]; lifetimes: Lifetimes; name: string; warn(message: string): void },
): Steps<Extension> {
  const { basis, observed, lifetimes, name, warn } = about;
  const [localCutoff, kernelCutoff] =
    cutoff === 'auto' ? [lifetimes.time_local, lifetimes.time_nonlocal] : [closure.snap(cutoff), closure.snap(cutoff)];
  const nothing = () => new Array<Float64Array>(times.length).fill(closure.exact(0).fill(Number.NaN));
  const local = localCutoff === null ? nothing() : yield* between(0, 0.1, closure.local(localCutoff, times));
  const nonlocal = kernelCutoff === null ? nothing() : yield* between(0.1, 0.5, closure.nonlocal(kernelCutoff, times));
  const whole =
    kernelCutoff === closure.end ? nonlocal : yield* between(0.5, 0.8, closure.nonlocal(closure.end, times, true));
  // A cutoff near the end agrees with the whole kernel even if that has not decayed; a shorter one tells.
  const isLate = Math.max(localCutoff ?? 0, kernelCutoff ?? 0) > TESTABLE * closure.end;
  const undecayed =
    isLate && times[times.length - 1] > closure.end
      ? distance(
          observed,
          whole,
          yield* between(0.8, 1, closure.nonlocal(closure.snap(TESTABLE * closure.end), times, true)),
        )
      : 0;

  const growth = localCutoff === null ? 0 : closure.growth(localCutoff);
  if (growth > 0 && times[times.length - 1] > (localCutoff ?? 0)) {
    const fault = growth === Infinity ? 'is singular' : `has a growing mode (rate ${rounded(growth)})`;
    warn(
      `The generator at the cutoff ${rounded(localCutoff ?? 0)} ${fault}, so the ${name} time-local dynamics diverge. ` +
        'Choose a cutoff whose scan.growth_rate is 0, or cutoff: auto.',
    );
  }
  const estimate = (form: keyof typeof WORDS, at: number | null, states: Float64Array[]) => {
    const error = largestMagnitude([distance(observed, states, whole), undecayed]);
    const subject = `${name} ${WORDS[form]} dynamics`;
    if (at === null) warn(`No cutoff gives stable ${subject}, so they are left empty. The scan shows why.`);
    else if (!(error <= tolerance) && !(form === 'time_local' && growth > 0)) {
      const amount = error < 1e3 ? `by about ${Number(error.toPrecision(2))}` : 'without bound';
      warn(
        `With the cutoff ${rounded(at)}, the ${subject} may be off ${amount}, above the tolerance of ` +
          `${rounded(tolerance)}. The scan shows the error at other cutoffs; a longer map may have better ones.`,
      );
    }
    return finiteOrNull(error);
  };
  const populations = (states: Float64Array[]) => states.map((x) => basis.populations.map((k) => finiteOrNull(x[k])));
  const elements = (states: Float64Array[]) => vectorsOut(states.map(basis.vectorOut));
  return {
    time: times,
    cutoff: { time_local: localCutoff, time_nonlocal: kernelCutoff },
    time_local: populations(local),
    time_nonlocal: populations(nonlocal),
    error_estimate: {
      time_local: estimate('time_local', localCutoff, local),
      time_nonlocal: estimate('time_nonlocal', kernelCutoff, nonlocal),
    },
    ...(allElements && { elements: { time_local: elements(local), time_nonlocal: elements(nonlocal) } }),
  };
}
