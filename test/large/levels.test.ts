import { expect, test } from 'vitest';
import { hermitianParts, zeros } from '../../src/math/complex-matrix.js';
import { extremeEigenvalues } from '../../src/math/extreme-eigenvalues.js';
import { hermitianEigen } from '../../src/math/hermitian-eigen.js';
import { levelsOf } from '../../src/math/one-eigenvector.js';
import { Random } from '../../src/math/random.js';
import { latticeHamiltonian } from '../../src/model/lattice.js';

test.each([1, 0.03])(
  'single levels are those of a full diagonalisation, with the share %f of entries filled',
  (share) => {
    const [n, random] = [70, new Random(3)];
    const general = zeros(n);
    for (let k = 0; k < n * n; k++) {
      if (k % (n + 1) === 0 || random.uniform() < share)
        [general.re[k], general.im[k]] = [random.normal(), random.normal()];
    }
    const [matrix] = hermitianParts(general);
    const { values, vectors } = hermitianEigen(matrix);
    const { valueAt, vectorAt } = levelsOf(matrix);
    for (const level of [0, 1, 33, n - 1]) {
      expect(valueAt(level)).toBeCloseTo(values[level], 11);
      let [re, im] = [0, 0];
      for (const [i, element] of vectorAt(level).entries()) {
        re += vectors.re[i * n + level] * element.re + vectors.im[i * n + level] * element.im;
        im += vectors.re[i * n + level] * element.im - vectors.im[i * n + level] * element.re;
      }
      expect(Math.hypot(re, im)).toBeCloseTo(1, 11);
    }
    const [lowest, highest] = extremeEigenvalues(general);
    expect(Math.hypot(lowest - values[0], highest - values[n - 1])).toBeLessThan(1e-9);
  },
);

test('a long chain has its band, and sine waves for levels', () => {
  const n = 601;
  const matrix = latticeHamiltonian({ shape: [n], periodic: false, hopping: -1 });
  expect(extremeEigenvalues(matrix)[1]).toBeCloseTo(2 * Math.cos(Math.PI / (n + 1)), 3);
  for (const level of [0, 300]) {
    const wave = (site) => Math.sqrt(2 / (n + 1)) * Math.abs(Math.sin((Math.PI * (level + 1) * (site + 1)) / (n + 1)));
    const errors = levelsOf(matrix)
      .vectorAt(level)
      .map(({ re }, site) => Math.abs(Math.abs(re) - wave(site)));
    expect(Math.max(...errors)).toBeLessThan(1e-10);
  }
});
