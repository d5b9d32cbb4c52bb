import { describe, expect, it } from 'vitest';
import { JournalKeeper } from '../../src/run/checkpoint/journal.js';

/** A journal on a clock that the test moves, where a save takes `cost` seconds. */
function keeperOn(entries = [], end = 100, cost = 0) {
  const world = { now: 0, saves: [], entries };
  const save = async (saved) => {
    world.saves.push(world.now);
    world.now += cost;
    world.entries = saved;
  };
  const keeper = new JournalKeeper(entries, end, { save, clock: () => world.now });
  return { world, keeper, journal: keeper.journal() };
}

const never = () => Promise.reject(new Error('computed again'));

describe('the journal', () => {
  it.each([0.001, 0.3, 20])('saves early, and then for under 5% of the run, when a save takes %s s', async (cost) => {
    const { world, journal } = keeperOn([], 100, cost);
    const slot = journal.slot('state');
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
    const value = await journal.remember('outer', async (inner) => {
      await inner.remember('part', async () => 1);
      return Float64Array.of(2);
    });
    value[0] = 99;
    await keeper.save();
    expect(world.entries.map(({ key }) => key)).toEqual(['outer']);
    expect(await keeperOn(world.entries).journal.remember('outer', never)).toEqual(Float64Array.of(2));
  });

  it('keeps the parts of work that was interrupted, each in its own scope', async () => {
    const { world, keeper, journal } = keeperOn();
    const interrupted = journal.remember('a', (inner) => inner.remember('part', async () => 1).then(never));
    await expect(interrupted).rejects.toThrow();
    await keeper.save();
    const resumed = keeperOn(world.entries).journal;
    expect(await resumed.remember('b', (inner) => inner.remember('part', async () => 2))).toBe(2);
    expect(await resumed.remember('a', (inner) => inner.remember('part', never))).toBe(1);
  });

  it('takes snapshots of enclosing work even when the work inside always saves first', async () => {
    const { world, keeper, journal } = keeperOn();
    const outer = journal.slot('outer');
    world.now = 10;
    await journal.slot('inner').snapshot(async () => 'step');
    await outer.snapshot(async () => 'round');
    await keeper.save();
    expect(keeperOn(world.entries).journal.slot('outer').stored).toBe('round');
  });

  it('carries last snapshots, and no results, to a later end, until that run has finished', async () => {
    const trial = (journal, key, value) =>
      journal.remember(key, (inner) =>
        inner
          .slot(key)
          .snapshot(async () => value, true)
          .then(() => value),
      );
    const large = new Uint8Array(70 * 2 ** 20);
    const first = keeperOn();
    await trial(first.journal, 'old', large);
    await trial(first.journal, 'best', large);
    await first.keeper.save();

    const { world, keeper, journal } = keeperOn(first.world.entries, 200);
    expect(journal.slot('old').stored).toBeUndefined();
    expect(await trial(journal, 'old', 'afresh')).toBe('afresh');
    expect(journal.slot('best').stored.length).toBe(large.length);
    keeper.finish();
    await keeper.save();
    expect(world.entries.map(({ key }) => key)).toEqual(['old', 'old']);
  });
});
