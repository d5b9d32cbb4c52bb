/** A square complex matrix, row-major. */
export interface ComplexMatrix {
  size: number;
  re: Float64Array;
  im: Float64Array;
}

export interface MatrixEntry {
  row: number;
  column: number;
  re: number;
  im: number;
}

export function zeros(size: number): ComplexMatrix {
  return { size, re: new Float64Array(size * size), im: new Float64Array(size * size) };
}

export function diagonal(values: ArrayLike<number>): ComplexMatrix {
  const matrix = zeros(values.length);
  for (let i = 0; i < values.length; i++) matrix.re[i * values.length + i] = values[i];
  return matrix;
}

export function identity(size: number): ComplexMatrix {
  return diagonal(new Float64Array(size).fill(1));
}

/** |row⟩⟨column|, counted from 0. */
export function outer(size: number, row: number, column = row): ComplexMatrix {
  const matrix = zeros(size);
  matrix.re[row * size + column] = 1;
  return matrix;
}

export function fromRows(re: number[][], im?: number[][]): ComplexMatrix {
  const matrix = zeros(re.length);
  matrix.re.set(re.flat());
  if (im) matrix.im.set(im.flat());
  return matrix;
}

/** A flat row-major array as a list of rows. */
export function rowsOf(values: Float64Array, columns: number): number[][] {
  return Array.from({ length: values.length / columns }, (_, row) =>
    Array.from(values.subarray(row * columns, (row + 1) * columns)),
  );
}

/** a + (re + i·im)·b */
export function addScaled(a: ComplexMatrix, b: ComplexMatrix, re: number, im = 0): ComplexMatrix {
  return {
    size: a.size,
    re: a.re.map((value, k) => value + re * b.re[k] - im * b.im[k]),
    im: a.im.map((value, k) => value + re * b.im[k] + im * b.re[k]),
  };
}

export function scaled(matrix: ComplexMatrix, re: number, im = 0): ComplexMatrix {
  return addScaled(zeros(matrix.size), matrix, re, im);
}

export function adjoint({ size, re, im }: ComplexMatrix): ComplexMatrix {
  const mirror = (k: number) => (k % size) * size + Math.floor(k / size);
  return { size, re: re.map((_, k) => re[mirror(k)]), im: im.map((_, k) => 0 - im[mirror(k)]) };
}

/** a·b; the zeros of `a` cost nothing. */
export function multiply(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const n = a.size;
  const product = zeros(n);
  for (const { row, column, re, im } of entriesOf(a)) {
    for (let j = 0; j < n; j++) {
      product.re[row * n + j] += re * b.re[column * n + j] - im * b.im[column * n + j];
      product.im[row * n + j] += re * b.im[column * n + j] + im * b.re[column * n + j];
    }
  }
  return product;
}

/** The non-zero entries, row by row. */
export function entriesOf({ size, re, im }: ComplexMatrix): MatrixEntry[] {
  const entries: MatrixEntry[] = [];
  for (let k = 0; k < re.length; k++) {
    if (re[k] !== 0 || im[k] !== 0) entries.push({ row: Math.floor(k / size), column: k % size, re: re[k], im: im[k] });
  }
  return entries;
}

export function realDiagonalOf({ size, re }: ComplexMatrix): number[] {
  return Array.from({ length: size }, (_, i) => re[i * size + i]);
}

export function isDiagonal(matrix: ComplexMatrix): boolean {
  return entriesOf(matrix).every(({ row, column }) => row === column);
}

/** The largest row sum of magnitudes, which bounds every eigenvalue. */
export function rowSumNorm(matrix: ComplexMatrix): number {
  const sums = new Float64Array(matrix.size);
  for (const { row, re, im } of entriesOf(matrix)) sums[row] += Math.hypot(re, im);
  return Math.max(...sums);
}

/** Hermitian A and B with matrix = A + iB. */
export function hermitianParts(matrix: ComplexMatrix): [ComplexMatrix, ComplexMatrix] {
  const mirrored = adjoint(matrix);
  return [scaled(addScaled(matrix, mirrored, 1), 0.5), scaled(addScaled(matrix, mirrored, -1), 0, -0.5)];
}

/** A Hermitian matrix as N² reals, M = Re ρ + Im ρ. The packing keeps Tr(AB) = Σ M_A M_B. */
export function packHermitian({ re, im }: ComplexMatrix): Float64Array {
  return re.map((value, k) => value + im[k]);
}

export function unpackHermitian(packed: Float64Array, size: number): ComplexMatrix {
  const matrix = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      matrix.re[i * size + j] = (packed[i * size + j] + packed[j * size + i]) / 2;
      matrix.im[i * size + j] = (packed[i * size + j] - packed[j * size + i]) / 2;
    }
  }
  return matrix;
}
