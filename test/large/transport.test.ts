import { expect, test } from 'vitest';
import { latticeHamiltonian } from '../../src/model/lattice.js';
import { symmetryOf } from '../../src/tasks/transport/current.js';
import { distance } from '../support/jobs.js';
import { chain, EVERYTHING, onCpu, withImportance } from './models.js';

function lattice(shape, changes = {}, site_energies = undefined) {
  const { initial: _, ...job } = chain(1, { time: { end: 300, output_step: 20 }, task: { type: 'transport' } });
  return { ...job, system: { lattice: { shape, hopping: 50, periodic: true, spacing: 5, site_energies } }, ...changes };
}

const flux = (sites) => {
  const part = (forward, backward) =>
    Array.from({ length: sites }, (_, i) =>
      Array.from({ length: sites }, (_, j) => (j === (i + 1) % sites ? forward : i === (j + 1) % sites ? backward : 0)),
    );
  const positions = Array.from({ length: sites }, (_, site) => 5 * site);
  return { hamiltonian: { re: part(80, 80), im: part(40, -40) }, positions, period: 5 * sites };
};

test.each([
  ['a ring whose clusters have symmetries of their own', lattice([6], { hierarchy: { depth: 3 } })],
  ['a ring with a flux', lattice([3], { system: flux(3), hierarchy: { depth: 3 } })],
  ['a disordered ring', lattice([4], { hierarchy: { depth: 3 } }, [0, 60, -30, 10])],
  ['a square lattice', lattice([4, 3], { hierarchy: { depth: 2 } })],
])('windows that drop nothing give the current of the whole hierarchy: %s', async (_, job) => {
  const [whole, windowed] = [await onCpu(job), await onCpu(withImportance(job, EVERYTHING))];
  for (const part of ['re', 'im']) {
    expect(distance(windowed.current[part], whole.current[part]) / whole.current.re[0]).toBeLessThan(2e-6);
  }
  expect(distance(windowed.equilibrium.populations, whole.equilibrium.populations)).toBeLessThan(1e-6);
  expect(windowed.equilibrium.current).toBeCloseTo(whole.equilibrium.current, 7);
});

test.each([
  [[16], [400]],
  [
    [11, 11],
    [20, 15],
  ],
])('a mobility is the same, for the same work, on lattices of %j and %j', async (small, large) => {
  const hierarchy = { depth: 10, element_importance: 0.01 };
  const [a, b] = [await onCpu(lattice(small, { hierarchy })), await onCpu(lattice(large, { hierarchy }))];
  expect(b.mobility / a.mobility).toBeCloseTo(1, 5);
  expect((b.run.ados - 1) / b.equilibrium.populations.length).toBe((a.run.ados - 1) / a.equilibrium.populations.length);
});

test('the spread of the populations on windows gives the D of the current', async () => {
  const task = { type: 'transport', population_route: { starts: ['relaxed'], extend_to: 1200 } };
  const result = await onCpu(lattice([24], { task, hierarchy: { depth: 10, element_importance: 1e-3 } }));
  expect(Math.abs(result.population_route.relaxed.diffusion / result.diffusion - 1)).toBeLessThan(0.02);
});

test('the translations of a lattice are found from its Hamiltonian', () => {
  const found = (shape, energies) => {
    const hamiltonian = latticeHamiltonian({ shape, periodic: true, hopping: 1 }, energies);
    const positions = Array.from({ length: hamiltonian.size }, (_, site) => Math.floor(site / shape[1]));
    return symmetryOf(hamiltonian, { positions, period: shape[0] });
  };
  expect(found([5, 4])).toEqual([5, 4]);
  expect(found([6, 2])).toEqual([6, 2]);
  expect(found([5, 4], [0, 1e-6])).toBeUndefined();
});
