import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { LIMITS } from '../../src/input/limits.js';
import { jobSchema } from '../../src/library/catalogue.js';
import { run } from '../../src/node/index.js';
import { readShard } from '../../src/node/shard-files.js';
import { SlurmFolder } from '../../src/node/slurm-folder.js';
import { mergeShards, shardFrom } from '../../src/run/ensemble/merge.js';
import { parseShard, spansOf } from '../../src/run/ensemble/shards.js';
import { workspace } from '../support/cli.js';
import { spinBoson } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';
import { shardsOf } from '../support/runs.js';

const sweep = { temperature: [1, 2, 3] };
const disorder = { samples: 5, site_energies: 0.3 };

describe('shards', () => {
  it('share out every run once, and evenly', () => {
    const size = fc.integer({ min: 1, max: 20 });
    fc.assert(
      fc.property(size, size, size, (points, samples, count) => {
        const shares = Array.from({ length: count }, (_, shard) =>
          Array.from({ length: points }, (_, point) =>
            spansOf({ points, samples }, point, { index: shard + 1, count }).flatMap(({ from, to }) =>
              Array.from({ length: to - from }, (_, k) => point * samples + from + k),
            ),
          ).flat(),
        );
        expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(points * samples).keys()]);
        const sizes = shares.map((share) => share.length);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      }),
      { seed: 4 },
    );
  });

  it.each([
    ['a sweep, with an empty shard', { sweep }, 4],
    ['a sweep with a failure', { time: { end: 40, output_step: 4 }, sweep: { 'time.step': [2, 0.05] } }, 2],
    ['an ensemble', { disorder }, 3],
    ['a sweep of ensembles', { sweep, disorder }, 4],
  ])('of %s merge to the bits of a single run', async (_, changes, count) => {
    const job = spinBoson(changes);
    expect(numbersOf(mergeShards((await shardsOf(job, count)).reverse()))).toEqual(numbersOf(await run(job)));
  });

  it('are named when missing, repeated or foreign', async () => {
    const [first, , , fourth] = await shardsOf(spinBoson({ sweep }), 5);
    expect(() => mergeShards([first, fourth, { ...fourth, name: 'copy.json' }])).toThrow(
      'shards 2-3,5 of 5 are missing; shard 4 of 5 is a duplicate, in 4.json and copy.json',
    );
    const [, other] = await shardsOf(spinBoson({ sweep, hierarchy: { depth: 2 } }), 5);
    expect(() => mergeShards([first, other])).toThrow(
      /^2.json: is not from the same run as 1.json: hierarchy.depth is 5/,
    );
    const [, half] = await shardsOf(spinBoson({ sweep }), 2);
    expect(() => mergeShards([first, half])).toThrow(/5 shards there and 2 here/);
  });

  it('are merged or refused, whatever is damaged in them', async () => {
    const [first, second] = await shardsOf(spinBoson({ sweep, disorder, time: { end: 1, output_step: 1 } }), 2);
    const text = JSON.stringify(first.result);
    fc.assert(
      fc.property(fc.nat(700), fc.jsonValue({ maxDepth: 1 }), (place, junk) => {
        let seen = 0;
        const damaged = JSON.parse(text, (_, value) => (seen++ === place ? junk : value));
        try {
          expect(mergeShards([shardFrom(damaged, '1.json', jobSchema), second]).sweep.points).toHaveLength(3);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 300) },
    );
  });

  it('need a job that can be split, and a place among their number', async () => {
    await expect(shardsOf(spinBoson(), 2)).rejects.toThrow(/no sweep or disorder/);
    for (const text of ['0/3', '4/3', '2', '1/2/3', '-1/2']) expect(() => parseShard(text)).toThrow(/^--shard/);
  });
});

it('reads a shard that is larger than a data file, and does not run one again that is too large to read', async () => {
  const folder = new SlurmFolder(workspace().path('result.json'));
  mkdirSync(folder.path);
  const path = join(folder.path, 'shard-1.json');
  const [{ result }] = await shardsOf(spinBoson({ sweep }), 1);
  writeFileSync(path, JSON.stringify(result).padEnd(LIMITS.dataBytes + 1));
  expect((await readShard(path)).result).toEqual(result);
  truncateSync(path, 2 * LIMITS.dataBytes);
  await expect(folder.finishTimes(result)).rejects.toThrow(/limit of 500 MiB. Split the job into more shards/);
});
