import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { outlineOf, withKey } from '../../src/app/job/document.js';
import { jobTextIn, namesFile, withFileAs } from '../../src/app/job/files.js';
import { parametersOf } from '../../src/app/job/parameters.js';
import { withValue } from '../../src/job/paths.js';
import { shippedExamples } from '../../src/node/examples.js';
import { JOBS } from './jobs.js';

const examples = shippedExamples();
const commentsIn = (text) => text.match(/# .*/g)?.sort();

describe("changing a key in a job's text", () => {
  it('changes that key alone, and keeps every comment', () => {
    const cases = examples.flatMap(({ text }) => parametersOf(outlineOf(text)).map(({ key }) => ({ text, key })));
    const value = fc.oneof(
      fc.double({ min: 1e-30, max: 1e30, noNaN: true }),
      fc.constantFrom('auto', '1,000', '', '#: ['),
    );
    const property = fc.property(fc.constantFrom(...cases), value, ({ text, key }, value) => {
      const changed = withKey(text, key, value);
      expect(parse(changed)).toEqual(withValue(parse(text), key, value));
      expect(commentsIn(changed)).toEqual(commentsIn(text));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it.each([
    ['a: 1 # one\nb: { c: 2 } # two\n', 'b.d', 3, 'a: 1 # one\nb: { c: 2, d: 3 } # two\n'],
    ['a: 1', 'b.c', 2, 'a: 1\nb: { c: 2 }\n'],
    ['a: 1\nb: { c: 2 }\nd: 3\n', 'b.c', undefined, 'a: 1\nd: 3\n'],
    ['b:\n  c: 2\n  e: [1, 2]\n# next\nd: 3\n', 'b.c', undefined, 'b:\n  e: [1, 2]\n# next\nd: 3\n'],
    ['b:\nd: 3\n', 'b.c', 1, 'b: { c: 1 }\nd: 3\n'],
    ['a: &x { c: 1, d: 2 }\nb: *x\n', 'b.c', 3, 'a: &x { c: 1, d: 2 }\nb: { c: 3, d: 2 }\n'],
    ['a: 1\n', 'b.c', undefined, 'a: 1\n'],
    ['a: 1\n', 'b', '[ x ]', 'a: 1\nb: "[ x ]"\n'],
  ])('in %j sets %s to %s', (text, key, value, expected) => expect(withKey(text, key, value)).toBe(expected));

  it('leaves JSON as JSON', () => {
    const changed = withKey(JSON.stringify(JOBS.dynamics), 'task', { type: 'gme' });
    expect(JSON.parse(changed)).toEqual({ ...JOBS.dynamics, task: { type: 'gme' } });
  });
});

describe('a dropped file', () => {
  const { text } = examples.find(({ name }) => name === 'fmo');
  const bytes = (content) => new TextEncoder().encode(content);

  it('takes the place of the preset, whatever its name', () => {
    for (const name of ['h.csv', 'a: {b} #1 (copy).txt', "it's.dat"]) {
      const changed = withFileAs(text, outlineOf(text), 'hamiltonian', name);
      expect(parse(changed).system).toEqual({ hamiltonian: { file: name } });
      expect([namesFile(text, name), namesFile(changed, name)]).toEqual([false, true]);
    }
  });

  it('of numbers is no job', () => {
    expect(jobTextIn('h.json', bytes('[[0, 1], [1, 0]]'))).toBeUndefined();
    expect(jobTextIn('h.txt', bytes('# task: transfer\n0 1\n1 0\n'))).toBeUndefined();
  });
});
