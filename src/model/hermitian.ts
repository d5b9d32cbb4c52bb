import { InputError } from '../errors.js';
import { type ComplexMatrix, entriesOf, hermitianParts } from '../math/complex-matrix.js';

/** Relative to the largest element: what rounding may leave between a pair, and of a diagonal's imaginary part. */
const PAIR_ROUNDING = 1e-10;
const DIAGONAL_ROUNDING = 1e-14;

/**
 * The matrix made exactly Hermitian, if it is so to rounding; otherwise an error that names the elements at fault.
 * With `loss`, negative imaginary parts on the diagonal are kept. `remedy` is that for a lone triangle.
 */
export function checkedHermitian(
  matrix: ComplexMatrix,
  where: string,
  { loss = false, remedy }: { loss?: boolean; remedy?: string } = {},
): ComplexMatrix {
  const { size, re, im } = matrix;
  const largest = re.reduce((most, value, k) => Math.max(most, Math.abs(value), Math.abs(im[k])), 0);
  for (let row = 0; row < size; row++) {
    for (let column = row + 1; column < size; column++) {
      const [upper, lower] = [row * size + column, column * size + row];
      const gap = Math.abs(re[upper] - re[lower]) + Math.abs(im[upper] + im[lower]);
      if (gap > PAIR_ROUNDING * largest) throw asymmetry(matrix, row, column, where, remedy);
    }
  }
  const [hermitian] = hermitianParts(matrix);
  for (let site = 0; site < size; site++) {
    const imaginary = im[site * (size + 1)];
    if (Math.abs(imaginary) <= DIAGONAL_ROUNDING * largest) continue;
    if (!loss || imaginary > 0) {
      const fault = loss ? 'a positive imaginary part would be gain' : 'the matrix must be Hermitian';
      const advice = loss ? 'Write loss at a rate Γ as −iħΓ/2' : 'Make its diagonal real';
      throw new InputError(where, `${element(matrix, site, site)}, but ${fault}`, advice);
    }
    hermitian.im[site * (size + 1)] = imaginary;
  }
  return hermitian;
}

function asymmetry(
  matrix: ComplexMatrix,
  row: number,
  column: number,
  where: string,
  forTriangle = 'Fill in both triangles',
): InputError {
  const pair = `${element(matrix, row, column)} but ${element(matrix, column, row)}`;
  const entries = entriesOf(matrix);
  const [upper, lower] = [1, -1].map((side) => entries.some((entry) => side * (entry.column - entry.row) > 0));
  if (upper && lower) {
    const remedy = 'Make the pair symmetric: equal, or complex conjugates';
    return new InputError(where, `the matrix is not Hermitian: ${pair}`, remedy);
  }
  return new InputError(
    where,
    `only the ${upper ? 'upper' : 'lower'} triangle is filled in, so the matrix is not Hermitian: ${pair}`,
    forTriangle,
  );
}

function element({ size, re, im }: ComplexMatrix, row: number, column: number): string {
  const k = row * size + column;
  const imaginary = im[k] === 0 ? '' : `${im[k] < 0 ? '' : '+'}${im[k]}i`;
  return `element (${row + 1}, ${column + 1}) is ${re[k]}${imaginary}`;
}
