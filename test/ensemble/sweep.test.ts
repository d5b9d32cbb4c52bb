import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { viewOf } from '../../src/library/catalogue.js';
import { run } from '../../src/node/index.js';
import { gridOf } from '../../src/run/ensemble/grid.js';
import { pointsOf } from '../../src/run/ensemble/points.js';
import { stack, unstack } from '../../src/run/ensemble/stack.js';
import { distance, spinBoson } from '../support/jobs.js';

const isolated = (changes) =>
  spinBoson({
    system: {
      hamiltonian: [
        [0, 1],
        [1, 0],
      ],
    },
    baths: [],
    hierarchy: { depth: 0 },
    ...changes,
  });
const valuesOf = (range) => gridOf(spinBoson({ sweep: { temperature: range } })).axes[0].values;

describe('a sweep', () => {
  it('reads ranges without rounding noise', () => {
    expect(valuesOf({ from: -0.3, to: 0.3, step: 0.1 })).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]);
    expect(valuesOf({ from: 5, to: 0, step: 2 })).toEqual([5, 3, 1]);
    expect(valuesOf({ from: 1, to: 2, points: 3 })).toEqual([1, 1.5, 2]);
    expect(valuesOf({ from: 1, to: 1000, points: 4, scale: 'log' })).toEqual([1, 10, 100, 1000]);
  });

  it('gives Rabi’s formula on a grid of couplings and biases', async () => {
    const result = await run(
      isolated({
        sweep: {
          coupling: { keys: ['system.hamiltonian.0.1', 'system.hamiltonian.1.0'], values: [0.5, 2] },
          bias: {
            keys: { 'system.hamiltonian.0.0': 0.5, 'system.hamiltonian.1.1': [0, -0.5, -1] },
            values: { from: 0, to: 2, points: 3 },
          },
        },
      }),
    );
    const rabi = (coupling, bias) => {
      const frequency = Math.hypot(coupling, bias / 2);
      const moved = result.time.map((time) => ((coupling / frequency) * Math.sin(frequency * time)) ** 2);
      return moved.map((share) => [1 - share, share]);
    };
    expect(result.axes).toEqual({ coupling: [0.5, 2], bias: [0, 1, 2] });
    const exact = result.axes.coupling.map((coupling) => result.axes.bias.map((bias) => rabi(coupling, bias)));
    expect(distance(result.populations, exact)).toBeLessThan(1e-7);

    const table = (await viewOf(result)).table(result);
    expect(table.slice(0, 2).map(({ name }) => name)).toEqual(['coupling', 'bias']);
    expect(new Set(table.map(({ values }) => values.length))).toEqual(new Set([6 * result.time.length]));
    expect((await viewOf(result)).figures(result).find(({ x }) => x.label === 'bias').series[0].x).toEqual([0, 1, 2]);
  });

  it('keeps settings with which each converged point reruns to the same numbers', async () => {
    const job = spinBoson({ hierarchy: undefined, sweep: { 'baths.0.spectral_density.reorganization': [0.02, 0.3] } });
    const result = await run(job);
    expect(result.run.converged).toBe(true);
    for (const point of pointsOf(result)) {
      expect(point.job.hierarchy.depth).toBeGreaterThan(0);
      expect((await run(point.job)).rho).toEqual(point.rho);
    }
  });

  it('loses nothing to a point that fails', async () => {
    const result = await run(spinBoson({ time: { end: 40, output_step: 4 }, sweep: { 'time.step': [2, 0.05] } }));
    expect(result.sweep.points[0].error).toMatch(/diverged/);
    expect(result.warnings[0]).toMatch(/^No result at time.step = 2/);
    expect(result.run.converged).toBe(false);
    expect(result.populations[0]).toEqual(result.time.map(() => [null, null]));
    expect(result.populations[1][0]).toEqual([1, 0]);
    expect((await viewOf(result)).figures(result).length).toBeGreaterThan(0);
  });

  it('keeps the finished points when it is stopped', async () => {
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage.startsWith('point 2') && stop.abort();
    const job = spinBoson({ sweep: { temperature: [1, 2, 3] } });
    const { partial } = await run(job, { signal: stop.signal, onProgress }).catch((error) => error);
    expect(partial.sweep.points[0].run.ados).toBeGreaterThan(0);
    expect(partial.sweep.points[2].error).toMatch(/stopped/);
  });

  it.each([
    [{ temprature: [1] }, /Did you mean temperature/],
    [{ temperature: [1, -1] }, /^sweep.temperature: the value -1/],
    [{ 'hierarchy.depth': [1, 1.5, 2] }, /the value 1.5/],
    [{ 'system.hamiltonian.0.1': [1, 2] }, /Move both elements/],
    [{ 'system.hamiltonian.2.2': [1] }, /count from 0/],
    [{ 'system.hamiltonian': [1] }, /not a single number/],
    [{ '__proto__.x': [1] }, /not a dotted key/],
    [{ temperature: { from: 0, to: 1, points: 3, scale: 'log' } }, /reaches zero/],
    [{ temperature: [1], again: { keys: ['temperature'], values: [2] } }, /swept by temperature too/],
    [{ pair: { keys: { temperature: [1, 2] }, values: [1] } }, /has 2 values/],
    [{ temperature: { from: 1, to: 2, step: 1e-12 } }, /limit of 100,000/],
    [
      { temperature: { from: 1, to: 2, points: 400 }, tolerance: { from: 0.1, to: 0.2, points: 400 } },
      /160,000 points/,
    ],
  ])('refuses %j', async (sweep, message) => {
    const error = await run(isolated({ sweep })).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it('stacks any outputs so that they come apart exactly', () => {
    const optional = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
    const list = fc.array(fc.option(fc.nat(2)), { maxLength: 2 });
    const output = optional({
      time: fc.option(list),
      rate: fc.option(fc.nat()),
      fit: fc.option(optional({ time: list, name: fc.string() })),
    });
    fc.assert(
      fc.property(fc.array(fc.option(output, { nil: undefined }), { minLength: 4, maxLength: 4 }), (outputs) => {
        const points = outputs.map(() => ({}));
        const { stacked, shared } = stack(outputs, points, [2, 2]);
        outputs.forEach((own, k) => {
          if (own) expect(unstack(stacked, shared, points[k], [k >> 1, k & 1])).toStrictEqual(own);
        });
      }),
      { seed: 3, numRuns: 300 },
    );
  });
});
