import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complex, magnitude, over, plus, times } from '../../src/math/complex.js';
import { fitPanels, transformPanels } from '../../src/math/panel-transform.js';
import { Random } from '../../src/math/random.js';
import { interpolated } from '../../src/tasks/rates/interpolation.js';
import { donorPopulations, growingWeights } from '../../src/tasks/rates/inversion.js';
import { resolvent, SparseRows } from '../../src/tasks/rates/resolvent.js';
import { convergents, landauZener } from '../../src/tasks/rates/resummation.js';
import { distance } from '../support/jobs.js';

const miss = (a, b) => magnitude(plus(a, b, -1));
const idle = async () => {};

test('2n terms of a sum of n geometric series resum to its value, though they diverge', () => {
  const ratios = fc.uniqueArray(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(ratios, (list) => {
      const terms = Array.from({ length: 2 * list.length }, (_, k) =>
        complex(list.reduce((sum, r) => sum + (-r) ** k, 0)),
      );
      const exact = list.reduce((sum, r) => sum + 1 / (1 + r), 0);
      expect(miss(convergents(terms).at(-1), complex(exact))).toBeLessThan(1e-9);
    }),
    { seed: 1 },
  );
});

test('a fraction that ends stays at its value', () => {
  expect(convergents([1, -2, 4, -8, 16].map((term) => complex(term))).map(({ re }) => re)).toEqual([
    1,
    1 / 3,
    1 / 3,
    1 / 3,
    1 / 3,
  ]);
});

test('the Landau–Zener form is right to fourth order, and half the Padé form at strong hopping', () => {
  expect(landauZener(1, -1e-6)).toBeCloseTo(1 - 1e-6, 11);
  expect(landauZener(1, -1e6) / convergents([complex(1), complex(-1e6)])[1].re).toBeCloseTo(0.5, 5);
});

test.each([4, 0.01])('the resolvent solves a grid of 30 × 30 with a damping of %d', (damping) => {
  const random = new Random(1);
  const rows = new SparseRows();
  for (let node = 0; node < 900; node++) {
    rows.add(node, damping, 3 * random.normal());
    for (const other of [node - 30, node - 1, node + 1, node + 30])
      if (other >= 0 && other < 900) rows.add(other, 0, 1);
    rows.endRow();
  }
  const { start, columns, values } = rows.matrix();
  const b = Float64Array.from({ length: 1800 }, () => random.normal());
  const x = resolvent(rows.matrix(), complex(0))(b);
  const at = (vector, k) => complex(vector[2 * k], vector[2 * k + 1]);
  for (let row = 0; row < 900; row++) {
    let sum = complex(0);
    for (let k = start[row]; k < start[row + 1]; k++) sum = plus(sum, times(at(values, k), at(x, columns[k])));
    expect(miss(sum, at(b, row))).toBeLessThan(1e-9);
  }
});

test('panels transform a function at any frequency', async () => {
  const panels = await fitPanels((x) => [complex(Math.exp(-x) * Math.sqrt(x))], [0, 40], 1e-13);
  for (const s of [complex(0), complex(0, 3), complex(-2, 40), complex(-300), complex(0, 1e5)]) {
    // Γ(3/2) (1 − s)^(−3/2), squared
    const [value] = transformPanels(panels, s);
    const base = plus(complex(1), s, -1);
    expect(miss(times(times(value, value), times(base, times(base, base))), complex(Math.PI / 4))).toBeLessThan(1e-5);
  }
});

test('the interpolant holds off its line, from few samples', async () => {
  const peak = (z, centre) =>
    over(plus(z, complex(0.3)), plus(times(plus(z, complex(0.3)), plus(z, complex(0.3))), complex(centre ** 2)));
  const termsAt = (z) =>
    [1, 4].map((centre) => [plus(peak(z, centre), peak(z, 2)), times(peak(z, centre), peak(z, 0))]);
  let samples = 0;
  const cheap = await interpolated({ termsAt, accuracy: 0 }, 0.01, 3, async (z) => {
    samples++;
    return termsAt(z);
  });
  expect(samples).toBeLessThan(20);
  for (const z of [complex(0.5), complex(0.01, 3.9), complex(2, -7)]) {
    for (const [k, term] of cheap.termsAt(z).flat().entries())
      expect(miss(term, termsAt(z).flat()[k])).toBeLessThan(1e-8);
  }
});

test('the inversion finds decaying populations, and the weight of growing terms', async () => {
  // With k = 1/(z + γ) both ways, P₁ − 1/2 is a damped oscillation. With γ < 0 it grows, from a weight of 1/2.
  const kernelsAt = (z) => [0, 1].map(() => [1, -0.5].map((damping) => over(complex(1), plus(z, complex(damping)))));
  const equation = { kernelsAt, accuracy: 1e-11, start: [1, 0], frequency: 2, progress: idle };
  const grid = [0, 0.01, 1, 2.5, 6];
  const exact = [1, -0.5].map((damping) => {
    const omega = Math.sqrt(2 - damping ** 2 / 4);
    const swing = (t) => Math.cos(omega * t) + (damping / 2 / omega) * Math.sin(omega * t);
    return grid.map((t) => (1 + Math.exp((-damping * t) / 2) * swing(t)) / 2);
  });
  expect(distance(await donorPopulations(equation, grid), exact)).toBeLessThan(1e-9);
  const [stable, growing] = await growingWeights(equation, 6);
  expect(stable).toBe(0);
  expect(growing).toBeCloseTo(0.5, 3);
});
