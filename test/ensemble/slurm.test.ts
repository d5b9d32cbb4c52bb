import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/node/index.js';
import { spinBoson } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';
import { mockCluster } from '../support/slurm.js';

const job = spinBoson({ sweep: { temperature: [1, 2, 3] } });
const OUT = `it's $(touch mark) "100%".json`;

const cluster = () => mockCluster(job, OUT);

describe('webheom slurm', () => {
  it('submits an array and a merge, then only what is missing, and ends with the single-machine result', async () => {
    const { slurm, submitted, queue, execute, lines, read, folder, write } = cluster();
    expect(slurm('--', '--time=10', '-p', 'short').status).toBe(0);
    expect(submitted()[0]).toEqual(expect.arrayContaining(['--array=1-3', '--time=10', '-p', 'short']));
    expect(submitted()[1]).toEqual(expect.arrayContaining(['--dependency=afterany:101', '--time=10']));

    // Shard 1 finishes, 2 is lost and 3 still waits.
    execute('shard.sh', '1');
    queue('101|3', '102|N/A');
    expect(slurm().stderr).toMatch(/Submitted shards 2 as/);
    expect(submitted()[2]).toContain('--array=2');
    expect(submitted()[3]).toContain('--dependency=afterany:101:103');
    expect(lines('scancel.log')).toEqual(['102']);

    queue('101|3', '103|2', '104|N/A');
    expect(slurm().stderr).toMatch(/Nothing is missing/);

    write('job.json', { ...job, hierarchy: { depth: 2 } });
    expect(slurm().stderr).toMatch(/another job \(hierarchy.depth is 5 there and 2 here/);
    for (const shard of ['2', '3']) execute('shard.sh', shard);
    expect(execute('merge.sh').status).toBe(0);
    expect(numbersOf(read(OUT))).toEqual(numbersOf(await run(job)));
    expect(existsSync(`${folder}/mark`)).toBe(false);

    queue();
    write('job.json', job);
    expect(slurm().stderr).toMatch(/Every shard has finished/);
    expect(submitted()).toHaveLength(4);
    write('job.json', { ...job, time: { end: 8, output_step: 0.5 } });
    expect(slurm().stderr).toMatch(/Submitted shards 1-3/);
  });

  it('submits nothing for a bad job or a reserved option', () => {
    const { slurm, submitted, write } = cluster();
    expect(slurm('--', '--array=1-9')).toMatchObject({ status: 2, stderr: expect.stringContaining('--array') });
    write('job.json', { ...job, initial: undefined });
    expect(slurm()).toMatchObject({ status: 2, stderr: expect.stringContaining('initial') });
    expect(submitted()).toEqual([]);
  });
});
