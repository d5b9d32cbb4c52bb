import { expect, test } from 'vitest';
import { optionsAfter } from '../../src/app/job/completion.js';

test.each([
  ['', 'baths', 'depth'],
  ['units: natural\n', 'system', 'units'],
  ['title: a [b, c: {d\nhierarchy:\n  ', 'depth', 'baths'],
  ['hierarchy:\n  depth: 3 # { \n', 'task', 'filter'],
  ['baths:\n  - coupling: sites\n    ', 'spectral_density', 'coupling'],
  ['baths:\n- coupling: sites\n  expansion:\n    terms: 1\n- ', 'coupling', 'method'],
  ['baths:\n  - coupling: ', 'sites', 'drude'],
  ['baths:\n  - spectral_density:\n      - { type: ', 'brownian', 'gme'],
  ['baths: [{ spectral_density: { type: brownian, ', 'damping', 'cutoff'],
  ['system: { hamiltonian: [[0, 1], [1, 0]], drive: [{ ', 'amplitude', 'hamiltonian'],
  ['task: ', '2d-spectrum', 'type'],
  ['task:\n  type: redfield\n  markovian: ', 'true', 'auto'],
  ['{\n "units": "natural",\n "task": { "type": "gme", "', 'projector', 'members'],
  ['{ "task": { "type": "', 'gme', 'projector'],
])('after %j comes %s, and not %s', (before, offered, withheld) => {
  const labels = optionsAfter(before).map(({ label }) => label);
  expect(labels).toContain(offered);
  expect(labels).not.toContain(withheld);
});

test.each(['# ', 'temperature: ', 'nonsense:\n  ', ']}, : - '])('nothing is offered after %j', (before) => {
  expect(optionsAfter(before)).toEqual([]);
});
