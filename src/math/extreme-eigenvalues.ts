import { type ComplexMatrix, entriesOf, hermitianParts } from './complex-matrix.js';
import { hermitianEigen } from './hermitian-eigen.js';
import { Random } from './random.js';
import { accumulate, dot, norm } from './real-matrix.js';

const LARGEST_DIAGONALISED = 64;
/** The ends of a continuous band are then found to 1e-5 of its width, and isolated levels to rounding. */
const MOST_STEPS = 250;
/** A full matrix gets fewer, and its band to 1e-3. */
const FEWEST_STEPS = 40;
const MOST_PRODUCTS = 2e7;
const BISECTIONS = 60;

const KNOWN = new WeakMap<ComplexMatrix, [number, number]>();

/** The lowest and the highest eigenvalue of a matrix's Hermitian part, in a time linear in its entries. */
export function extremeEigenvalues(matrix: ComplexMatrix): [number, number] {
  const known = KNOWN.get(matrix);
  if (known) return known;
  const [hermitian] = hermitianParts(matrix);
  let range: [number, number];
  if (matrix.size <= LARGEST_DIAGONALISED) {
    const { values } = hermitianEigen(hermitian);
    range = [values[0], values[matrix.size - 1]];
  } else {
    const chain = lanczosChain(hermitian);
    range = [chainEigenvalue(chain, 0), chainEigenvalue(chain, chain.diagonal.length - 1)];
  }
  KNOWN.set(matrix, range);
  return range;
}

/** A real tridiagonal matrix. `beside[k]` joins k − 1 and k. */
export interface Chain {
  diagonal: number[];
  beside: number[];
}

function lanczosChain(matrix: ComplexMatrix): Chain {
  const entries = entriesOf(matrix);
  const random = new Random(1);
  const chain: Chain = { diagonal: [], beside: [] };
  let previous = new Float64Array(2 * matrix.size);
  let next = previous.map(() => random.normal());
  const steps = Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, MOST_PRODUCTS / entries.length));
  for (let step = 0; step < steps; step++) {
    const length = norm(next);
    if (step > 0 && length <= 1e-12 * Math.hypot(chain.diagonal[step - 1], chain.beside[step - 1])) break;
    const vector = next.map((value) => value / length);
    next = previous.map((value) => -length * value);
    for (const { row, column, re, im } of entries) {
      next[2 * row] += re * vector[2 * column] - im * vector[2 * column + 1];
      next[2 * row + 1] += re * vector[2 * column + 1] + im * vector[2 * column];
    }
    chain.diagonal.push(dot(vector, next));
    chain.beside.push(step === 0 ? 0 : length);
    accumulate(next, vector, -chain.diagonal[step]);
    previous = vector;
  }
  return chain;
}

/** The eigenvalue with this many below it, by bisection on the number of negative pivots (Sturm). */
export function chainEigenvalue({ diagonal, beside }: Chain, level: number): number {
  const reach = 2 * Math.max(...beside);
  let [low, high] = [Math.min(...diagonal) - reach, Math.max(...diagonal) + reach];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    let below = 0;
    for (let k = 0, pivot = 1; k < diagonal.length; k++) {
      pivot = diagonal[k] - middle - beside[k] ** 2 / pivot || Number.EPSILON * reach || Number.MIN_VALUE;
      if (pivot < 0) below++;
    }
    if (below > level) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
