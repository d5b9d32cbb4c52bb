// A real or Hermitian basis holds only the part A of a state A + iB. B obeys the same equations, and is carried behind A.
import { accumulate } from '../../math/real-matrix.js';
import { joined, largestMagnitude } from '../../math/vector.js';
import { between, type Steps } from '../steps.js';
import type { Basis, Parts } from './basis.js';
import type { Closure } from './closure.js';

/** A in the real basis, then B if it is not zero and is wanted. The populations are those of A alone. */
export function partsIn(basis: Basis, { re, im }: Parts<Float64Array>, allElements: boolean): Float64Array[] {
  const first = basis.vectorIn({ re, im });
  if (!allElements || basis.kind === 'complex') return [first];
  const second = basis.vectorIn({ re: im, im: re.map((value) => -value) });
  return largestMagnitude(second) > 0 ? [first, second] : [first];
}

/** The complex state, from A or from A and B one after the other. */
export function stateOut(basis: Basis, state: Float64Array): Parts<Float64Array> {
  if (basis.kind === 'complex' || state.length === basis.size) return basis.vectorOut(state);
  const [a, b] = [state.slice(0, basis.size), state.slice(basis.size)].map(basis.vectorOut);
  return { re: accumulate(a.re, b.im, -1), im: accumulate(a.im, b.re) };
}

/** One closure for the parts of a state, from that of each. */
export function sideBySide([a, b]: Closure[]): Closure {
  if (!b) return a;
  function* evolve(work: (closure: Closure) => Steps<Float64Array[]>): Steps<Float64Array[]> {
    const first = yield* between(0, 0.5, work(a));
    const second = yield* between(0.5, 1, work(b));
    return first.map((state, t) => joined(state, second[t]));
  }
  return {
    ...a,
    exact: (time) => joined(a.exact(time), b.exact(time)),
    local: (cutoff, times) => evolve((closure) => closure.local(cutoff, times)),
    nonlocal: (cutoff, times, rough) => evolve((closure) => closure.nonlocal(cutoff, times, rough)),
    // Each part is judged beside the exact other one, so that no states need be kept.
    *scanNonlocal(judge) {
      const [exactA, exactB] = [a, b].map(({ count, step, exact }) =>
        Array.from({ length: count + 1 }, (_, k) => exact(k * step)),
      );
      const scan = (closure: Closure, whole: (state: Float64Array, place: number) => Float64Array) =>
        closure.scanNonlocal((k, states) =>
          judge(
            k,
            states.map((state, j) => whole(state, k + 1 + j)),
          ),
        );
      const ofA = scan(a, (state, place) => joined(state, exactB[place]));
      const ofB = scan(b, (state, place) => joined(exactA[place], state));
      const [first, second] = [yield* between(0, 0.5, ofA), yield* between(0.5, 1, ofB)];
      return first.map((error, k) => Math.max(error, second[k]));
    },
  };
}
