import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { JournalKeeper } from '../../src/run/checkpoint/journal.js';

/** A journal on a clock that the test moves, where a save takes `cost` seconds. */
function keeperOn(entries = [], end = 100, cost = 0) {
  const world = { now: 0, saves: [], told: [], entries };
  const save = async (saved) => {
    world.saves.push(world.now);
    world.now += cost;
    world.entries = saved;
  };
  const keeper = new JournalKeeper(entries, end, {
    save,
    clock: () => world.now,
    tell: (text) => world.told.push(text),
  });
  return { world, keeper, journal: keeper.journal() };
}

const work = (key, changes = {}) => ({ kind: 'trial', stored: { version: 1, shape: z.any }, key, ...changes });

function restored(slot) {
  const values = [];
  slot.restore((snapshot) => values.push(snapshot) > 0);
  return values[0];
}

const never = () => Promise.reject(new Error('computed again'));

describe('the journal', () => {
  it.each([0.001, 0.3, 20])('saves early, and then for under 5% of the run, when a save takes %s s', async (cost) => {
    const { world, journal } = keeperOn([], 100, cost);
    const slot = journal.slot(work('state'));
    while (world.now < 5000) {
      world.now += 0.1;
      await slot.snapshot(async () => world.now);
    }
    expect(world.saves[0]).toBeLessThan(2);
    expect(world.saves.length * cost).toBeLessThan(0.05 * world.now);
    expect(world.now - world.saves.at(-1)).toBeLessThan(Math.max(61, 32 * cost));
  });

  it('recalls finished work and forgets its parts', async () => {
    const { world, keeper, journal } = keeperOn();
    const value = await journal.remember(work('outer'), async (inner) => {
      await inner.remember(work('part'), async () => 1);
      return Float64Array.of(2);
    });
    value[0] = 99;
    await keeper.save();
    expect(world.entries.map(({ key }) => key)).toEqual(['outer']);
    expect(await keeperOn(world.entries).journal.remember(work('outer'), never)).toEqual(Float64Array.of(2));
  });

  it('keeps the parts of work that was interrupted, each in its own scope', async () => {
    const { world, keeper, journal } = keeperOn();
    const interrupted = journal.remember(work('a'), (inner) => inner.remember(work('part'), async () => 1).then(never));
    await expect(interrupted).rejects.toThrow();
    await keeper.save();
    const resumed = keeperOn(world.entries).journal;
    expect(await resumed.remember(work('b'), (inner) => inner.remember(work('part'), async () => 2))).toBe(2);
    expect(await resumed.remember(work('a'), (inner) => inner.remember(work('part'), never))).toBe(1);
  });

  it('takes snapshots of enclosing work even when the work inside always saves first', async () => {
    const { world, keeper, journal } = keeperOn();
    const outer = journal.slot(work('outer'));
    world.now = 10;
    await journal.slot(work('inner')).snapshot(async () => 'step');
    await outer.snapshot(async () => 'round');
    await keeper.save();
    expect(restored(keeperOn(world.entries).journal.slot(work('outer')))).toBe('round');
  });

  it('carries last snapshots, and no results, to a later end, until that run has finished', async () => {
    const trial = (journal, key, value) =>
      journal.remember(work(key), (inner) =>
        inner
          .slot(work(key))
          .snapshot(async () => value, true)
          .then(() => value),
      );
    const large = new Uint8Array(70 * 2 ** 20);
    const first = keeperOn();
    await trial(first.journal, 'old', large);
    await trial(first.journal, 'best', large);
    await first.keeper.save();

    const { world, keeper, journal } = keeperOn(first.world.entries, 200);
    expect(restored(journal.slot(work('old')))).toBeUndefined();
    expect(await trial(journal, 'old', 'afresh')).toBe('afresh');
    expect(restored(journal.slot(work('best'))).length).toBe(large.length);
    keeper.finish();
    await keeper.save();
    expect(world.entries.map(({ key }) => key)).toEqual(['old', 'old']);
  });
});

describe('stored work', () => {
  const inputs = (rates, order = [0, 1]) => ({ inputs: () => ({ rates, ADOs: Uint32Array.from(order) }) });

  /** Stores 'old' for the first work, then asks a later run for the second. */
  async function recalled(before, now) {
    const first = keeperOn();
    await first.journal.remember(work('a', before), async () => 'old');
    await first.keeper.save();
    const { world, keeper, journal } = keeperOn(first.world.entries);
    const value = await journal.remember(work('a', now), async () => 'new');
    keeper.report(true);
    return [value, ...world.told];
  }

  it('is reused when its inputs differ in the last bit', async () => {
    const outcome = await recalled(inputs([0.1, 3]), inputs([0.1 * (1 + Number.EPSILON), 3]));
    expect(outcome).toEqual(['old', 'Reused from the checkpoint: 1 trial.']);
  });

  it('is migrated from an earlier version', async () => {
    const migrate = (value, version) => `${value}, from ${version}`;
    expect((await recalled({}, { stored: { version: 2, shape: z.string, migrate } }))[0]).toBe('old, from 1');
  });

  it.each([
    ['other exponents', inputs([0.1, 3]), inputs([0.1, 3.000001]), /the rates are not the same/],
    ['exponents in another order', inputs([0.1, 3]), inputs([3, 0.1]), /the rates are not the same/],
    ['ADOs in another order', inputs([1]), inputs([1], [1, 0]), /the ADOs are not the same/],
    ['an earlier version', {}, { stored: { version: 2, shape: z.any } }, /needs more than was stored/],
    ['a later version', { stored: { version: 2, shape: z.any } }, {}, /a later version/],
    ['data of another shape', {}, { stored: { version: 1, shape: z.number } }, /not valid/],
    ['another key', { key: 'b' }, {}, /Not reused: 1 trial/],
  ])('is computed again for %s, and the user is told why', async (_, before, now, reason) => {
    expect(await recalled(before, now)).toEqual(['new', expect.stringMatching(reason)]);
  });
});
