import type { Heom } from '../../engine/heom.js';
import type { HierarchyState, PropagationRequest, Samples } from '../../engine/propagation.js';
import type { Complex } from '../../math/complex.js';
import { type ComplexMatrix, entriesOf, hermitianParts, packHermitian, rowSumNorm } from '../../math/complex-matrix.js';
import { dot } from '../../math/real-matrix.js';
import type { ComplexArray } from '../../run/result.js';

interface CorrelationRequest extends Pick<PropagationRequest, 'times' | 'derivatives' | 'stage'> {
  /** Called with the values so far and their number, each time that there are more. */
  onValues?(values: () => ComplexArray<number[]>[], count: number): void;
}

/** A hierarchy may overshoot the bound ‖A‖ ‖B‖ on a correlation function, but not by this factor. */
const DIVERGENCE_FACTOR = 10;

/**
 * ⟨A(t) B(0)⟩ = Tr[A e^(Lt) B ρ] in a hierarchy state of one member, as [derivative]. It propagates two members.
 * Under translation symmetry, B must be invariant.
 */
export async function correlate(
  heom: Heom,
  state: HierarchyState,
  a: ComplexMatrix,
  b: ComplexMatrix,
  { onValues, ...request }: CorrelationRequest,
): Promise<ComplexArray<number[]>[]> {
  const area = a.size * a.size;
  const [hermitian, antiHermitian] = hermitianParts(a).map(packHermitian);
  const traceWithA = (sample: Float64Array): Complex => {
    const [first, second] = [sample.subarray(0, area), sample.subarray(area)];
    return {
      re: dot(hermitian, first) - dot(antiHermitian, second),
      im: dot(hermitian, second) + dot(antiHermitian, first),
    };
  };
  const valuesOf = (samples: Samples) =>
    samples.map((series) => {
      const values = series.map(traceWithA);
      return { re: values.map(({ re }) => re), im: values.map(({ im }) => im) };
    });
  const { samples } = await heom.propagate(leftMultiplied(state, b), {
    ...request,
    ceiling: DIVERGENCE_FACTOR * a.size * rowSumNorm(b),
    preview: { labels: ['Re C', 'Im C'], values: (sample) => Object.values(traceWithA(sample)) },
    onSamples: (sofar) => onValues?.(() => valuesOf(sofar), sofar[0].length),
  });
  return valuesOf(samples);
}

/** B ρ = X + iY on every ADO, as the two Hermitian members X and Y. */
function leftMultiplied(state: HierarchyState, operator: ComplexMatrix): HierarchyState {
  const n = operator.size;
  const [packed] = state.members;
  const [first, second] = [new Float64Array(packed.length), new Float64Array(packed.length)];
  const entries = entriesOf(operator);
  for (let node = 0; node < packed.length; node += n * n) {
    for (const { row, column, re, im } of entries) {
      for (let j = 0; j < n; j++) {
        const [along, across] = [packed[node + column * n + j], packed[node + j * n + column]];
        // Half the sum and half the difference of the real and imaginary part of B[row][column] ρ[column][j].
        const sum = (re * along + im * across) / 2;
        const difference = (re * across - im * along) / 2;
        first[node + row * n + j] += sum;
        first[node + j * n + row] += difference;
        second[node + row * n + j] -= difference;
        second[node + j * n + row] += sum;
      }
    }
  }
  return { ...state, members: [first, second] };
}
