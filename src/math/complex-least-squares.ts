// Complex vectors are (re, im) pairs here.
import { type Complex, complex, plus, times } from './complex.js';
import { norm } from './real-matrix.js';

/** target += factor · source */
export function addMultiple(target: Float64Array, source: Float64Array, { re, im }: Complex): void {
  for (let k = 0; k < source.length; k += 2) {
    target[k] += re * source[k] - im * source[k + 1];
    target[k + 1] += re * source[k + 1] + im * source[k];
  }
}

/** Takes from `vector` its parts along orthonormal directions, and returns their sizes. */
function orthogonalise(vector: Float64Array, directions: Float64Array[]): Complex[] {
  return directions.map((direction) => {
    let [re, im] = [0, 0];
    for (let k = 0; k < vector.length; k += 2) {
      re += direction[k] * vector[k] + direction[k + 1] * vector[k + 1];
      im += direction[k] * vector[k + 1] - direction[k + 1] * vector[k];
    }
    addMultiple(vector, direction, complex(-re, -im));
    return complex(re, im);
  });
}

/** Finds the combination of independent `columns` that is closest to a vector, by modified Gram–Schmidt. Overwrites both. */
export function leastSquares(columns: Float64Array[]) {
  const triangle = columns.map((column, k) => {
    const above = orthogonalise(column, columns.slice(0, k));
    const length = norm(column) || 1;
    for (let row = 0; row < column.length; row++) column[row] /= length;
    return { above, length };
  });
  return (residual: Float64Array): { coefficients: Complex[]; residual: Float64Array } => {
    const coefficients = orthogonalise(residual, columns);
    for (let k = columns.length - 1; k >= 0; k--) {
      coefficients[k] = times(coefficients[k], complex(1 / triangle[k].length));
      for (let row = 0; row < k; row++)
        coefficients[row] = plus(coefficients[row], times(triangle[k].above[row], coefficients[k]), -1);
    }
    return { coefficients, residual };
  };
}
