import { type Complex, complex, conjugate, magnitude, over, plus, times } from './complex.js';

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

/**
 * Solves A x = b by GMRES (Saad and Schultz 1986). Each `yield` hands out a vector and takes back A times it, so the
 * caller may be synchronous or not. Returns nothing if `most` products leave a relative residual above `tolerance`.
 */
export function* gmres(b: Vector, tolerance: number, most: number): Generator<Vector, Vector | undefined, Vector> {
  const basis: Vector[] = [];
  const triangle: Complex[][] = [];
  const rotations: { cosine: Complex; sine: number }[] = [];
  let next: Vector = b.slice();
  let length = Math.sqrt(inner(b, b).re);
  const goal = tolerance * length;
  const projected = [complex(length)];
  while (!(magnitude(projected[basis.length]) <= goal)) {
    if (basis.length === most) return undefined;
    for (let k = 0; k < next.length; k++) next[k] /= length;
    basis.push(next);
    next = yield next;
    const column = basis.map((vector) => {
      const overlap = inner(vector, next);
      addMultiple(next, vector, complex(-overlap.re, -overlap.im));
      return overlap;
    });
    length = Math.sqrt(inner(next, next).re);
    for (const [k, rotation] of rotations.entries()) rotate(column, k, rotation);
    const last = rotations.length;
    const pivot = Math.hypot(magnitude(column[last]), length);
    rotations.push({ cosine: over(column[last], complex(pivot)), sine: length / pivot });
    column[last] = complex(pivot);
    triangle.push(column);
    projected.push(complex(0));
    rotate(projected, last, rotations[last]);
  }
  const solution = new Float64Array(b.length);
  for (let j = basis.length - 1; j >= 0; j--) {
    const weight = over(projected[j], triangle[j][j]);
    for (let i = 0; i < j; i++) projected[i] = plus(projected[i], times(triangle[j][i], weight), -1);
    addMultiple(solution, basis[j], weight);
  }
  return solution;
}

/** (x, y) ← (c*·x + s·y, c·y − s·x) on elements k and k + 1. */
function rotate(values: Complex[], k: number, { cosine, sine }: { cosine: Complex; sine: number }): void {
  const [x, y] = [values[k], values[k + 1]];
  values[k] = plus(times(conjugate(cosine), x), y, sine);
  values[k + 1] = plus(times(cosine, y), x, -sine);
}
