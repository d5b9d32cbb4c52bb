import { describe, expect, it } from 'vitest';
import { loadTask, viewOf } from '../../src/library/catalogue.js';
import { run } from '../../src/node/index.js';
import { samplerOf } from '../../src/run/ensemble/disorder.js';
import { distance, prepareWith, spinBoson } from '../support/jobs.js';
import { TASK_JOBS } from '../support/task-jobs.js';

const samplesOf = async (job) => {
  const sampler = samplerOf(await prepareWith(job), await loadTask(job.task.type));
  return Array.from({ length: job.disorder.samples }, (_, sample) => sampler(sample));
};
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const variance = (values) =>
  (mean(values.map((x) => x * x)) - mean(values) ** 2) * (values.length / (values.length - 1));

describe('static disorder', () => {
  it('dephases a coherence as exp(−σ²t²), within its standard error', async () => {
    const { time, rho, standard_error, samples } = await run(
      spinBoson({
        system: {
          hamiltonian: [
            [0, 0],
            [0, 0],
          ],
        },
        baths: [],
        hierarchy: { depth: 0 },
        initial: {
          density: [
            [0.5, 0.5],
            [0.5, 0.5],
          ],
        },
        disorder: { samples: 100, site_energies: 0.5 },
      }),
    );
    expect(samples).toBe(100);
    time.slice(1).forEach((t, k) => {
      const decay = Math.exp(-((0.5 * t) ** 2));
      const exactError = (0.5 * (1 - decay ** 2)) / Math.sqrt(2 * samples);
      expect(Math.abs(rho.re[k + 1][0][1] - 0.5 * decay)).toBeLessThan(3.5 * exactError);
      expect(Math.abs(standard_error.rho.re[k + 1][0][1] / exactError - 1)).toBeLessThan(0.3);
    });
  });

  it('gives the mean and the standard error of the separate runs, at each point of a sweep', async () => {
    const job = spinBoson({ disorder: { samples: 5, seed: 7, site_energies: 0.3, couplings: 0.1 } });
    const finals = [];
    for (const sample of await samplesOf(job)) finals.push((await run(sample)).populations.at(-1)[0]);
    const result = await run({ ...job, sweep: { 'disorder.site_energies': [0, 0.3] } });
    expect(result.populations[1].at(-1)[0]).toBeCloseTo(mean(finals), 13);
    expect(result.standard_error.populations[1].at(-1)[0]).toBeCloseTo(Math.sqrt(variance(finals) / 5), 12);
    const column = (await viewOf(result)).table(result).find(({ name }) => name === 'error_population_1');
    expect(column.values).toEqual(result.standard_error.populations.flat().map(([first]) => first));
    expect(distance(result.populations[0], result.populations[1])).toBeGreaterThan(1e-3);
  });

  it.each(['gaussian', 'uniform'])(
    'draws %s shifts of the stated widths, on couplings that exist',
    async (distribution) => {
      const hamiltonian = {
        re: [
          [1, 0, 0],
          [0, 2, -3],
          [0, -3, 0],
        ],
        im: [
          [0, 5, 0],
          [-5, 0, 0],
          [0, 0, -1],
        ],
      };
      const disorder = { samples: 4000, distribution, site_energies: [2, 0, 1], couplings: 0.5 };
      const drawn = (await samplesOf(spinBoson({ system: { hamiltonian }, baths: [], disorder }))).map(
        ({ system }) => system.hamiltonian,
      );
      const widths = (part) =>
        [0, 1, 2].map((i) => [0, 1, 2].map((j) => Math.sqrt(Math.abs(variance(drawn.map((h) => h[part][i][j]))))));
      expect(
        distance(widths('re'), [
          [2, 0, 0],
          [0, 0, 0.5],
          [0, 0.5, 1],
        ]),
      ).toBeLessThan(0.07);
      expect(
        distance(widths('im'), [
          [0, 0.5, 0],
          [0.5, 0, 0],
          [0, 0, 0],
        ]),
      ).toBeLessThan(0.02);
      expect(drawn.every(({ re, im }) => re[1][2] === re[2][1] && im[0][1] === -im[1][0] && im[2][2] === -1)).toBe(
        true,
      );
    },
  );

  it.each(Object.keys(TASK_JOBS).filter((task) => task !== 'tcl-series'))(
    'averages and draws %s, in a sweep',
    async (task) => {
      const job = TASK_JOBS[task];
      const result = await run({
        ...job,
        disorder: { samples: 2, site_energies: 0.1 },
        sweep: { temperature: [job.temperature] },
      });
      expect(result.sweep.points[0]).toMatchObject({ samples: 2 });
      const view = await viewOf(result);
      const curves = view.figures(result).flatMap(({ series }) => series);
      expect(curves.some(({ error }) => error?.some((value) => value > 0))).toBe(true);
      expect(view.table(result).some(({ name }) => name.startsWith('error_'))).toBe(true);
    },
  );

  it('keeps a ring a ring', async () => {
    const job = TASK_JOBS.transport;
    const [clean, disordered] = [await run(job), await run({ ...job, disorder: { samples: 2, site_energies: 0 } })];
    expect(disordered.mobility / clean.mobility).toBeCloseTo(1, 5);
  });

  it.each([
    [{ disorder: { samples: 2 } }, /nothing is disordered/],
    [{ disorder: { samples: 2, site_energies: [1, 2, 3] } }, /3 values for 2 sites/],
    [
      {
        disorder: {
          samples: 2,
          couplings: [
            [0, 1],
            [2, 0],
          ],
        },
      },
      /^disorder.couplings.0.1/,
    ],
    [
      { disorder: { samples: 2, couplings: 1 }, task: { type: 'tcl-series', order: 4 } },
      /does not apply to tcl-series/,
    ],
  ])('refuses %j', (changes, message) => expect(run(spinBoson(changes))).rejects.toThrow(message));
});
