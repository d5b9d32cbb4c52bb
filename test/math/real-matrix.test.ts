import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { fromRows, multiply } from '../../src/math/complex-matrix.js';
import { MatrixMemory } from '../../src/math/matrix-memory.js';
import { embedComplex, product, realIdentity, transposed } from '../../src/math/real-matrix.js';
import { exponential, factorise, inverse, logSpectralRadius, spectralNorm } from '../../src/math/real-matrix-solve.js';
import { pseudoInverse, realEigen } from '../../src/math/real-matrix-spectra.js';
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

test('the spectral radius and norm agree with the eigenvalues, at any scale', () => {
  holds(square, fc.constantFrom(1, 1e-30, 1e30), (matrix, scale) => {
    const scaled = matrix.map((value) => value * scale);
    const { re, im } = realEigen(matrix);
    const radius = Math.max(...re.map((value, k) => Math.hypot(value, im[k])));
    expect(Math.exp(logSpectralRadius(scaled)) / scale).toBeCloseTo(radius, 10);
    const largest = Math.max(...realEigen(product(transposed(matrix), matrix)).re);
    expect((spectralNorm(scaled) / scale) ** 2).toBeCloseTo(largest, 10);
  });
});

test.each(['WebAssembly', 'JavaScript'])('products of any shape are right in %s', (language) => {
  const refusal =
    language === 'JavaScript' &&
    vi.spyOn(WebAssembly, 'Memory').mockImplementation(
      class {
        constructor() {
          throw new RangeError('refused');
        }
      },
    );
  const memory = new MatrixMemory(60_000);
  if (refusal) refusal.mockRestore();
  holds(
    fc.integer({ min: 0, max: 9 }),
    fc.constantFrom(0, 1, 7, 300),
    fc.integer({ min: 0, max: 90 }),
    (rows, inner, columns) => {
      for (let k = 0; k < 60_000; k++) memory.reals[k] = (k * k) % 17;
      const expected = memory.reals.slice(0, 1000);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++) {
          for (let k = 0; k < inner; k++)
            expected[100 * i + j] -= memory.reals[1000 + 301 * i + k] * memory.reals[9000 + 91 * k + j];
        }
      }
      memory.addProduct([0, 100], [1000, 301], [9000, 91], rows, inner, columns, -1);
      expect(largestDifference(memory.reals.subarray(0, 1000), expected)).toBe(0);
    },
  );
});

test.each([16, 17, 32, 49, 70])('a matrix of size %i times its inverse is 1', (n) => {
  const matrix = Float64Array.from({ length: n * n }, (_, k) => Math.sin(k * k));
  expect(largestDifference(product(matrix, inverse(matrix)), realIdentity(n))).toBeLessThan(1e-10);
  expect(inverse(matrix.fill(0, 0, n)).every(Number.isFinite)).toBe(false);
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
