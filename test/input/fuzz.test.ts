import { expect, it } from 'vitest';
import { fuzz } from './fuzz.js';

it('answers every damaged file with data or an InputError', async () => {
  for (const { parser, accepted, refused, crashes } of await fuzz(300, 1)) {
    expect(crashes, parser).toEqual([]);
    expect(Math.min(accepted, refused), parser).toBeGreaterThan(0);
  }
});
