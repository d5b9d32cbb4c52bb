// Windows together with the other features. It needs `npm run build`.
import { expect, test } from 'vitest';
import { run } from '../../src/node/index.js';
import { view } from '../../src/tasks/dynamics/view.js';
import { workspace } from '../support/cli.js';
import { distance } from '../support/jobs.js';
import { chain, onCpu } from './models.js';

const hierarchy = { depth: 10, element_importance: 0.01 };

test('WebGPU agrees with the processor on a chain of 200 sites', () => {
  const { write, read, webheom } = workspace();
  const populations = Array.from({ length: 200 }, (_, site) => Number(site % 40 === 7));
  write('job.json', chain(200, { hierarchy, initial: { populations } }));
  const [cpu, gpu] = ['cpu', 'webgpu'].map((backend) => {
    expect(webheom('run', 'job.json', '--out', `${backend}.json`, '--backend', backend).status).toBe(0);
    return read(`${backend}.json`);
  });
  expect(gpu.run.backend).toBe('webgpu');
  expect(distance(gpu.populations, cpu.populations)).toBeLessThan(2e-5);
});

test('the checkpoint of a shorter run, whose windows differ, does not change a longer one', async () => {
  const { write, read, webheom } = workspace();
  const jobs = [100, 400].map((end) => chain(40, { hierarchy, time: { end, output_step: 100 } }));
  for (const job of jobs) {
    write('job.json', job);
    expect(webheom('run', 'job.json', '--out', 'out.json', '--checkpoint', 'run.ckpt', '--threads', '1').status).toBe(
      0,
    );
  }
  expect(distance(read('out.json').populations, (await onCpu(jobs[1])).populations)).toBeLessThan(1e-12);
});

test('a stopped run returns the times that it reached', async () => {
  const job = chain(20, { hierarchy, time: { end: 3000, output_step: 50 } });
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  const { partial } = await run(job, { backend: 'cpu', signal: controller.signal, onProgress }).catch((error) => error);
  const whole = await onCpu(job);
  expect(partial.time.length).toBeLessThan(whole.time.length);
  expect(distance(partial.populations, whole.populations.slice(0, partial.time.length))).toBeLessThan(1e-8);
});

test('disorder averages the observables and the displacement', async () => {
  const task = { type: 'dynamics', rho: false, observables: { middle: { site: 8 } } };
  const mean = await onCpu(chain(15, { task, disorder: { site_energies: 60, samples: 3, seed: 1 }, tolerance: 0.01 }));
  expect(
    distance(
      mean.observables.middle.re,
      mean.populations.map((row) => row[7]),
    ),
  ).toBeLessThan(1e-12);
  expect(mean.msd[2]).toBeCloseTo(
    mean.populations[2].reduce((sum, p, site) => sum + p * (site - 7) ** 2, 0),
    7,
  );
});

test('without a bath the displacement is 2 (Jat)² in each direction, from a corner of a periodic lattice too', async () => {
  const result = await onCpu({
    units: 'natural',
    system: { lattice: { shape: [9, 10], hopping: 1, spacing: 3, periodic: true } },
    baths: [],
    initial: { site: 1 },
    time: { end: 0.4, output_step: 0.2 },
    task: { type: 'dynamics', rho: false },
  });
  expect(
    distance(
      result.msd,
      result.time.map((t) => 4 * (3 * t) ** 2),
    ),
  ).toBeLessThan(1e-3);
  const [map] = view.figures(result);
  expect([map.map.values.length, map.map.values[0].length]).toEqual([9, 10]);
});

test('many sites are drawn as a map and a displacement, and summed up by the occupied ones', async () => {
  const result = await onCpu(chain(30, { hierarchy }));
  expect(view.figures(result).map(({ id }) => id)).toEqual(['population-map', 'msd', 'populations']);
  expect(view.headlines(result).map(({ source }) => source)).toEqual(['msd.2', 'populations.2.14']);
  expect(
    view
      .table(result)
      .map(({ name }) => name)
      .at(-1),
  ).toBe('msd');
});
