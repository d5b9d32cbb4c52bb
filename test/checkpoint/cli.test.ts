import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { crc32 } from '../../src/math/crc32.js';
import { run } from '../../src/node/index.js';
import { workspace } from '../support/cli.js';
import { drudeBath, spinBoson } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';

const RUN = ['run', 'job.json', '--out', 'out.json', '--checkpoint', 'job.ckpt', '--threads', '1'];

describe('an interrupted run', () => {
  const job = spinBoson({
    system: { ring: { sites: 6, hopping: 1 } },
    baths: [drudeBath('sites', 0.1, 1.5, { method: 'high-temperature' })],
    temperature: 3,
    hierarchy: { depth: 8 },
    time: { end: 100, output_step: 1 },
  });

  it('resumes after SIGKILL and SIGTERM, to the same bits', async () => {
    const { write, read, path, start, webheom } = workspace();
    write('job.json', job);
    const killed = start(...RUN);
    const exit = once(killed, 'exit');
    await vi.waitUntil(() => existsSync(path('job.ckpt')), { timeout: 60_000, interval: 10 });
    killed.kill('SIGKILL');
    await exit;
    // As a kill during the last write would leave it.
    writeFileSync(path(`.out.json.${crc32(Buffer.from('out.json')).toString(16)}.1-a.tmp`), '{');

    const stopped = start(...RUN);
    stopped.stderr.once('data', () => stopped.kill('SIGTERM'));
    // On a fast machine the run may be over before the signal arrives.
    expect([143, 0]).toContain((await once(stopped, 'exit'))[0] ?? 143);

    expect(webheom(...RUN)).toMatchObject({ status: 0, stderr: expect.stringContaining('Resuming from job.ckpt') });
    expect(numbersOf(read('out.json'))).toEqual(numbersOf(await run(job, { threads: 1 })));
    expect(readdirSync(path('.')).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

describe('a checkpoint', () => {
  it('is refused by name and left untouched when it does not fit', () => {
    const { write, path, webheom } = workspace();
    write('job.json', spinBoson());
    expect(webheom(...RUN).status).toBe(0);
    const whole = readFileSync(path('job.ckpt'));
    for (const [bytes, job, message] of [
      [whole, spinBoson({ temperature: 2 }), /another job \(temperature is 1 there and 2 here/],
      [whole, spinBoson({ time: { end: 2, output_step: 0.5 } }), /time.end is 4 there and only 2 here/],
      [whole.subarray(0, 500), spinBoson(), /truncated/],
    ]) {
      writeFileSync(path('job.ckpt'), bytes);
      write('job.json', job);
      const { status, stderr } = webheom(...RUN);
      expect([status, stderr]).toEqual([2, expect.stringContaining('job.ckpt')]);
      expect(stderr).toMatch(message);
      expect(readFileSync(path('job.ckpt')).equals(bytes)).toBe(true);
    }
  });

  it('belongs to the contents of the files that its job reads', () => {
    const { write, path, webheom } = workspace();
    const mapWithRate = (rate) =>
      Array.from({ length: 20 }, (_, k) => {
        const stay = (1 + Math.exp(-rate * k)) / 2;
        return [k, stay, 1 - stay, 1 - stay, stay].join(',');
      }).join('\n');
    write('job.json', { units: 'natural', task: { type: 'gme', projector: 'populations', data: { file: 'map.csv' } } });
    writeFileSync(path('map.csv'), mapWithRate(0.1));
    expect(webheom(...RUN).status).toBe(0);
    writeFileSync(path('map.csv'), mapWithRate(0.2));
    expect(webheom(...RUN).stderr).toMatch(/the contents of task.data.file differ/);
  });

  it('is not left behind by a job that is refused', () => {
    const { write, path, webheom } = workspace();
    write('job.json', spinBoson({ initial: undefined }));
    expect(webheom(...RUN).status).toBe(2);
    expect(existsSync(path('job.ckpt'))).toBe(false);
  });
});
