import { accumulate, product, sizeOf } from '../../math/real-matrix.js';
import { SeriesProduct } from '../../math/real-matrix-series.js';
import { inverse } from '../../math/real-matrix-solve.js';
import type { Steps } from '../steps.js';
import { orbitOf } from './krylov.js';

/**
 * T_1, T_2, … with C_n = Σ_(k=1…n) T_k C_(n−k), from C at equally spaced times from 0 (Cerrillo and Cao 2014):
 * the discrete analogue of the memory kernel.
 */
export function* transferTensors(values: Float64Array[]): Steps<Float64Array[]> {
  const normaliser = inverse(values[0]);
  const [size, count] = [sizeOf(normaliser), values.length];
  const products = new SeriesProduct({ rows: size, inner: size, columns: size, lefts: count, rights: count });
  const tensors: Float64Array[] = [];
  for (let n = 1; n < count; n++) {
    const explained = products.addTerm(new Float64Array(size * size), n, 1, n - 1);
    tensors.push(product(accumulate(values[n].slice(), explained, -1), normaliser));
    products.setLeft(n, tensors[n - 1]);
    products.setRight(n, values[n]);
    yield (n / count) ** 2;
  }
  return tensors;
}

/** x_n at ascending places n, with x_n = Σ_k T_k x_(n−k), the tensors past those given being zero. */
export function* transferEvolution(
  tensors: Float64Array[],
  start: Float64Array,
  places: number[],
): Steps<Float64Array[]> {
  const [n, memory] = [start.length, tensors.length];
  const products = new SeriesProduct({ rows: n, inner: n, columns: 1, lefts: memory + 1, rights: 2 * memory });
  for (const [k, tensor] of tensors.entries()) products.setLeft(k + 1, tensor);
  /** Fills in `states` from place `first` on, and returns the last `memory` of them: a window. */
  const complete = (states: Float64Array, first: number) => {
    for (let k = 0; k < states.length / n; k++) {
      const x = states.subarray(k * n, (k + 1) * n);
      if (k >= first) products.addTerm(x, k, 1, Math.min(k, memory));
      products.setRight(k, x);
    }
    return states.slice(-memory * n);
  };
  const padded = (head: Float64Array, windows: number) => accumulate(new Float64Array(windows * memory * n), head);
  const advance = (window: Float64Array) => complete(padded(window, 2), memory);
  const orbit = yield* orbitOf(advance, complete(padded(start, 1), 1), Math.floor(places[places.length - 1] / memory));
  return places.map((k) => {
    const [x, at] = [new Float64Array(n), (k % memory) * n];
    for (const [i, weight] of orbit.coordinatesAt(Math.floor(k / memory)).entries()) {
      accumulate(x, orbit.basis[i].subarray(at, at + n), weight);
    }
    return x;
  });
}
