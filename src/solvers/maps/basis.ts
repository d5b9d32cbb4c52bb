import { type ComplexMatrix, packHermitian, rowsOf, unpackHermitian, zeros } from '../../math/complex-matrix.js';
import { embedComplex } from '../../math/real-matrix.js';
import { finiteOrNull, joined, largestMagnitude } from '../../math/vector.js';

/** A complex array of any rank. */
export interface Parts<Nested> {
  re: Nested;
  im: Nested;
}

/** [time][a][b]. A matrix that does not exist, such as the generator at a pole, is filled with nulls. */
export type MatrixSeries = Parts<(number | null)[][][]>;

/** A real basis for a complex map, in which all the analysis is done. */
export interface Basis {
  kind: 'real' | 'hermitian' | 'complex';
  /** The size of the complex matrices. */
  size: number;
  /** Which elements of a real vector are the populations. */
  populations: number[];
  matrixIn(matrix: ComplexMatrix): Float64Array;
  matrixOut(matrix: Float64Array): ComplexMatrix;
  vectorIn(vector: Parts<Float64Array>): Float64Array;
  vectorOut(vector: Float64Array): Parts<Float64Array>;
}

/** With `full`, a vector is a density matrix, a = N i + j; otherwise each element is a population. */
function populationsOf(size: number, full: boolean): number[] {
  const sites = Math.sqrt(size);
  return Array.from({ length: full ? sites : size }, (_, i) => (full ? i * (sites + 1) : i));
}

export function realBasis(size: number, full: boolean): Basis {
  return {
    kind: 'real',
    size,
    populations: populationsOf(size, full),
    matrixIn: ({ re }) => re,
    matrixOut: (re) => ({ ...zeros(size), re }),
    vectorIn: ({ re }) => re,
    vectorOut: (re) => ({ re, im: new Float64Array(size) }),
  };
}

/** For a map that keeps density matrices Hermitian: M = Re ρ + Im ρ. Whatever breaks that symmetry is dropped. */
export function hermitianBasis(sites: number): Basis {
  const size = sites * sites;
  const mirror = Array.from({ length: size }, (_, a) => (a % sites) * sites + Math.floor(a / sites));
  // With S the transposition of ρ, the complex matrix is (X + S X S)/2 + i (X S − S X)/2, and X = Re + Im·S.
  const split = (x: Float64Array): ComplexMatrix => {
    const [re, im] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        re[a * size + b] = (x[a * size + b] + x[mirror[a] * size + mirror[b]]) / 2;
        im[a * size + b] = (x[a * size + mirror[b]] - x[mirror[a] * size + b]) / 2;
      }
    }
    return { size, re, im };
  };
  return {
    kind: 'hermitian',
    size,
    populations: populationsOf(size, true),
    matrixIn: ({ re, im }) => packHermitian({ size, re: split(re).re, im: split(im).im }),
    matrixOut: split,
    vectorIn: ({ re, im }) => re.map((value, a) => (value + re[mirror[a]] + im[a] - im[mirror[a]]) / 2),
    vectorOut: (vector) => unpackHermitian(vector, sites),
  };
}

/** For any complex map, at twice the size. */
export function complexBasis(size: number, full: boolean): Basis {
  const block = (matrix: Float64Array, row: number) =>
    Float64Array.from({ length: size * size }, (_, k) => matrix[(row + Math.floor(k / size)) * 2 * size + (k % size)]);
  return {
    kind: 'complex',
    size,
    populations: populationsOf(size, full),
    matrixIn: ({ re, im }) => embedComplex(re, im),
    matrixOut: (matrix) => ({ size, re: block(matrix, 0), im: block(matrix, size) }),
    vectorIn: ({ re, im }) => joined(re, im),
    vectorOut: (vector) => ({ re: vector.slice(0, size), im: vector.slice(size) }),
  };
}

export function seriesOut({ size, matrixOut }: Basis, matrices: (Float64Array | undefined)[]): MatrixSeries {
  const missing = () => Array.from({ length: size }, () => new Array<null>(size).fill(null));
  const series: MatrixSeries = { re: [], im: [] };
  for (const matrix of matrices) {
    const complex = matrix && Number.isFinite(largestMagnitude(matrix)) ? matrixOut(matrix) : undefined;
    series.re.push(complex ? rowsOf(complex.re, size) : missing());
    series.im.push(complex ? rowsOf(complex.im, size) : missing());
  }
  return series;
}

/** [time][a] */
export function vectorsOut(vectors: Parts<ArrayLike<number>>[]): Parts<(number | null)[][]> {
  return {
    re: vectors.map(({ re }) => Array.from(re, finiteOrNull)),
    im: vectors.map(({ im }) => Array.from(im, finiteOrNull)),
  };
}
