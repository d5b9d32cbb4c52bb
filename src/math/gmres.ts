import { type Complex, complex, conjugate, magnitude, over, plus, times } from './complex.js';
import { accumulate, dot } from './real-matrix.js';

/** A complex vector as (re, im) pairs. */
export type Vector = Float64Array;

/** y ← y + weight·x */
export function addMultiple(y: Vector, x: Vector, { re, im }: Complex): void {
  for (let k = 0; k < y.length; k += 2) {
    y[k] += re * x[k] - im * x[k + 1];
    y[k + 1] += re * x[k + 1] + im * x[k];
  }
}

/** x†y */
export function inner(x: Vector, y: Vector): Complex {
  let re = 0;
  let im = 0;
  for (let k = 0; k < x.length; k += 2) {
    re += x[k] * y[k] + x[k + 1] * y[k + 1];
    im += x[k] * y[k + 1] - x[k + 1] * y[k];
  }
  return { re, im };
}

interface VectorSpace {
  inner(x: Float64Array, y: Float64Array): Complex;
  addMultiple(y: Float64Array, x: Float64Array, weight: Complex): void;
}

const COMPLEX_VECTORS: VectorSpace = { inner, addMultiple };
export const REAL_VECTORS: VectorSpace = {
  inner: (x, y) => complex(dot(x, y)),
  addMultiple: (y, x, weight) => void accumulate(y, x, weight.re),
};

/**
 * GMRES (Saad and Schultz 1986): the x that minimises ‖b − A x‖ over the span of b, A b, A² b, …. The caller applies A
 * to `nextVector()`, hands the product to `extend`, and decides when to stop.
 */
export class Gmres {
  readonly #space: VectorSpace;
  readonly #basis: Float64Array[] = [];
  /** The columns of A in the basis, made upper triangular by the rotations. */
  readonly #triangle: Complex[][] = [];
  readonly #rotations: { cosine: Complex; sine: number }[] = [];
  readonly #projected: Complex[];
  #next: Float64Array;
  #length: number;

  constructor(b: Float64Array, space = COMPLEX_VECTORS) {
    this.#space = space;
    this.#next = b.slice();
    this.#length = Math.sqrt(space.inner(b, b).re);
    this.#projected = [complex(this.#length)];
  }

  /** How many products have been taken in. */
  get products(): number {
    return this.#triangle.length;
  }

  /** ‖b − A x‖; NaN once A has proved singular on the span. */
  get residual(): number {
    return magnitude(this.#projected[this.products]);
  }

  nextVector(): Float64Array {
    const [next, length] = [this.#next, this.#length];
    for (let k = 0; k < next.length; k++) next[k] /= length;
    this.#basis.push(next);
    return next;
  }

  /** Takes over `product`, which is A times the last `nextVector()`. */
  extend(product: Float64Array): void {
    const [space, rotations, last] = [this.#space, this.#rotations, this.products];
    const column = this.#basis.map((vector) => {
      const overlap = space.inner(vector, product);
      space.addMultiple(product, vector, complex(-overlap.re, -overlap.im));
      return overlap;
    });
    this.#next = product;
    this.#length = Math.sqrt(space.inner(product, product).re);
    for (const [k, rotation] of rotations.entries()) rotate(column, k, rotation);
    const pivot = Math.hypot(magnitude(column[last]), this.#length);
    rotations.push({ cosine: over(column[last], complex(pivot)), sine: this.#length / pivot });
    column[last] = complex(pivot);
    this.#triangle.push(column);
    this.#projected.push(complex(0));
    rotate(this.#projected, last, rotations[last]);
  }

  /** The coordinates of x in the orthonormal basis. */
  coordinates(): Complex[] {
    const values = this.#projected.slice(0, this.products);
    for (let j = values.length - 1; j >= 0; j--) {
      values[j] = over(values[j], this.#triangle[j][j]);
      for (let i = 0; i < j; i++) values[i] = plus(values[i], times(this.#triangle[j][i], values[j]), -1);
    }
    return values;
  }

  /** target += x, or the vector of some earlier `coordinates()`. Returns the target. */
  addSolution(target: Float64Array, coordinates = this.coordinates()): Float64Array {
    for (let j = coordinates.length - 1; j >= 0; j--) this.#space.addMultiple(target, this.#basis[j], coordinates[j]);
    return target;
  }
}

/**
 * Solves the complex A x = b. Each `yield` hands out a vector and takes back A times it, so the caller may be
 * synchronous or not. Returns nothing if `most` products leave a relative residual above `tolerance`.
 */
export function* gmres(b: Vector, tolerance: number, most: number): Generator<Vector, Vector | undefined, Vector> {
  const search = new Gmres(b);
  const goal = tolerance * search.residual;
  while (!(search.residual <= goal)) {
    if (search.products === most) return undefined;
    search.extend(yield search.nextVector());
  }
  return search.addSolution(new Float64Array(b.length));
}

/** (x, y) ← (c*·x + s·y, c·y − s·x) on elements k and k + 1. */
function rotate(values: Complex[], k: number, { cosine, sine }: { cosine: Complex; sine: number }): void {
  const [x, y] = [values[k], values[k + 1]];
  values[k] = plus(times(conjugate(cosine), x), y, sine);
  values[k + 1] = plus(times(cosine, y), x, -sine);
}
