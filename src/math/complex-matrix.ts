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

/** The entries of matrices that are too many to search for them. */
const knownEntries = new WeakMap<ComplexMatrix, MatrixEntry[]>();

/** Every |m⟩⟨m|, in N² memory for all N of them: they are windows on one array, and must not be changed. */
export function siteProjectors(size: number): ComplexMatrix[] {
  const elements = size * size;
  const strip = new Float64Array(2 * elements - 1);
  strip[elements - 1] = 1;
  const im = new Float64Array(elements);
  return Array.from({ length: size }, (_, site) => {
    const start = elements - 1 - site * (size + 1);
    const projector = { size, re: strip.subarray(start, start + elements), im };
    knownEntries.set(projector, [{ row: site, column: site, re: 1, im: 0 }]);
    return projector;
  });
}

/** A matrix by its non-zero entries, row by row. Its N² elements take memory only once they are read. Read-only. */
export function sparseMatrix(size: number, entries: MatrixEntry[]): ComplexMatrix {
  let dense: ComplexMatrix | undefined;
  const filled = () => {
    if (dense) return dense;
    dense = zeros(size);
    for (const { row, column, re, im } of entries)
      [dense.re[row * size + column], dense.im[row * size + column]] = [re, im];
    return dense;
  };
  const matrix = {
    size,
    get re() {
      return filled().re;
    },
    get im() {
      return filled().im;
    },
  };
  knownEntries.set(matrix, entries);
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
  const rows: number[][] = [];
  for (let start = 0; start < values.length; start += columns) {
    const row = new Array<number>(columns);
    for (let k = 0; k < columns; k++) row[k] = values[start + k];
    rows.push(row);
  }
  return rows;
}

/** a + (re + i·im)·b */
export function addScaled(a: ComplexMatrix, b: ComplexMatrix, re: number, im = 0): ComplexMatrix {
  const sum = zeros(a.size);
  for (let k = 0; k < a.re.length; k++) {
    sum.re[k] = a.re[k] + re * b.re[k] - im * b.im[k];
    sum.im[k] = a.im[k] + re * b.im[k] + im * b.re[k];
  }
  return sum;
}

export function scaled(matrix: ComplexMatrix, re: number, im = 0): ComplexMatrix {
  return addScaled(zeros(matrix.size), matrix, re, im);
}

export function adjoint({ size, re, im }: ComplexMatrix): ComplexMatrix {
  const mirrored = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      mirrored.re[i * size + j] = re[j * size + i];
      mirrored.im[i * size + j] = 0 - im[j * size + i];
    }
  }
  return mirrored;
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

/** Tr(a·b); the zeros of `a` cost nothing. */
export function traceOfProduct(a: ComplexMatrix, b: ComplexMatrix): { re: number; im: number } {
  const trace = { re: 0, im: 0 };
  for (const { row, column, re, im } of entriesOf(a)) {
    trace.re += re * b.re[column * b.size + row] - im * b.im[column * b.size + row];
    trace.im += re * b.im[column * b.size + row] + im * b.re[column * b.size + row];
  }
  return trace;
}

/** The non-zero entries, row by row. */
export function entriesOf(matrix: ComplexMatrix): MatrixEntry[] {
  const known = knownEntries.get(matrix);
  if (known) return [...known];
  const { size, re, im } = matrix;
  const entries: MatrixEntry[] = [];
  for (let k = 0; k < re.length; k++) {
    if (re[k] !== 0 || im[k] !== 0) entries.push({ row: Math.floor(k / size), column: k % size, re: re[k], im: im[k] });
  }
  return entries;
}

export function realDiagonalOf(matrix: ComplexMatrix): number[] {
  const { size } = matrix;
  const known = knownEntries.get(matrix);
  if (!known) return Array.from({ length: size }, (_, i) => matrix.re[i * size + i]);
  const values = new Array<number>(size).fill(0);
  for (const { row, column, re } of known) if (row === column) values[row] = re;
  return values;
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
export function hermitianParts({ size, re, im }: ComplexMatrix): [ComplexMatrix, ComplexMatrix] {
  const [a, b] = [zeros(size), zeros(size)];
  for (let i = 0, k = 0; i < size; i++) {
    for (let mirror = i; mirror < re.length; mirror += size, k++) {
      a.re[k] = (re[k] + re[mirror]) / 2;
      a.im[k] = (im[k] - im[mirror]) / 2;
      b.re[k] = (im[k] + im[mirror]) / 2;
      b.im[k] = (re[mirror] - re[k]) / 2;
    }
  }
  return [a, b];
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
