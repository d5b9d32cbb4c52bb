import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromRows, multiply } from '../../src/math/complex-matrix.js';
import { embedComplex, product, realIdentity, transposed } from '../../src/math/real-matrix.js';
import { exponential, factorise, inverse } from '../../src/math/real-matrix-solve.js';
import { pseudoInverse, realEigen, singularValues } from '../../src/math/real-matrix-spectra.js';
import { largestDifference } from '../../src/math/vector.js';

const entries = (length) =>
  fc
    .array(fc.integer({ min: -999, max: 999 }), { minLength: length, maxLength: length })
    .map((values) => Float64Array.from(values, (value, k) => value / 500 + Math.sin(k * k)));
const size = fc.integer({ min: 1, max: 9 });
const square = size.chain((n) => entries(n * n));
const holds = (...property) => fc.assert(fc.property(...property), { seed: 7, numRuns: 60 });

test('products of any shape are the plain sums', () => {
  const shapes = fc
    .tuple(size, size, size)
    .chain(([m, k, n]) => fc.tuple(entries(m * k), entries(k * n), fc.constant([m, k, n])));
  holds(shapes, ([a, b, [rows, inner, columns]]) => {
    const plain = new Float64Array(rows * columns);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        for (let k = 0; k < inner; k++) plain[i * columns + j] += a[i * inner + k] * b[k * columns + j];
      }
    }
    expect(largestDifference(product(a, b, inner), plain)).toBeLessThan(1e-13);
  });
});

test('the inverse inverts, and the sign of the determinant is that of the eigenvalues', () => {
  holds(square, (matrix) => {
    expect(largestDifference(product(matrix, inverse(matrix)), realIdentity(Math.sqrt(matrix.length)))).toBeLessThan(
      1e-9,
    );
    const { re, im } = realEigen(matrix);
    expect(factorise(matrix).sign).toBe(re.reduce((sign, value, k) => (im[k] ? sign : sign * Math.sign(value)), 1));
  });
});

test('a singular matrix has sign 0, no inverse, and a pseudo-inverse', () => {
  const matrix = Float64Array.of(1, 2, 2, 4);
  expect(factorise(matrix).sign).toBe(0);
  expect(inverse(matrix).every(Number.isFinite)).toBe(false);
  expect(
    largestDifference(
      pseudoInverse(matrix, 1e-9),
      matrix.map((value) => value / 25),
    ),
  ).toBeLessThan(1e-15);
});

test('singular values are the roots of the eigenvalues of AᵀA, at any scale', () => {
  holds(square, fc.constantFrom(1, 1e-30, 1e30), (matrix, scale) => {
    const squares = realEigen(product(transposed(matrix), matrix)).re.sort((a, b) => b - a);
    const found = singularValues(matrix.map((value) => value * scale)).map((value) => (value / scale) ** 2);
    expect(largestDifference(found, squares)).toBeLessThan(1e-10);
  });
});

test('the exponential is exact for a rotation and for a Jordan block', () => {
  const [cosine, sine] = [Math.cos(100), Math.sin(100)];
  expect(largestDifference(exponential(Float64Array.of(0, 1, -1, 0), 100), [cosine, sine, -sine, cosine])).toBeLessThan(
    1e-13,
  );
  const jordan = [1, 3, 0, 1].map((value) => value * Math.exp(-6));
  expect(largestDifference(exponential(Float64Array.of(-2, 1, 0, -2), 3), jordan)).toBeLessThan(1e-16);
});

test('embedding keeps complex products', () => {
  const [a, b] = [
    fromRows(
      [
        [1, 2],
        [3, 4],
      ],
      [
        [0, 1],
        [-2, 5],
      ],
    ),
    fromRows(
      [
        [2, 0],
        [1, -1],
      ],
      [
        [1, 1],
        [3, 0],
      ],
    ),
  ];
  const embed = ({ re, im }) => embedComplex(re, im);
  expect(largestDifference(product(embed(a), embed(b)), embed(multiply(a, b)))).toBe(0);
});
