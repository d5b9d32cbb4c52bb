import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { run } from '../../src/node/index.js';
import { toNpz } from '../../src/output/npz.js';
import { distance, drudeBath, spinBoson } from '../support/jobs.js';

const gme = (task, changes = {}) =>
  spinBoson({
    ...changes,
    task: { type: 'gme', ...(task.cutoff !== 'auto' && { scan_step: (changes.time?.end ?? 4) / 4 || 1 }), ...task },
  });
const complexDistance = (a, b) => Math.max(distance(a.re, b.re), distance(a.im, b.im));

const TRIMER = {
  system: {
    hamiltonian: {
      re: [
        [0.4, 1, 0.2],
        [1, 0, 0.6],
        [0.2, 0.6, -0.5],
      ],
      im: [
        [0, 0.3, 0],
        [-0.3, 0, 0.2],
        [0, -0.2, 0],
      ],
    },
  },
  baths: [drudeBath('sites', 0.2, 3, { method: 'pade', terms: 0, terminator: true })],
  hierarchy: { depth: 3 },
  time: { end: 2, output_step: 0.5 },
};

describe('the map from HEOM', () => {
  test('has as its columns the dynamics of |i⟩⟨j|, under a complex Hamiltonian', async () => {
    const { map } = await run(gme({}, TRIMER));
    const density = [
      [0, 0, 0],
      [0, 0, 1],
      [0, 0, 0],
    ];
    const { rho } = await run(spinBoson({ ...TRIMER, initial: { density } }));
    for (const part of ['re', 'im']) {
      const column = map[part].map((matrix) => matrix.map((row) => row[5]));
      expect(
        distance(
          column,
          rho[part].map((matrix) => matrix.flat()),
        ),
      ).toBeLessThan(1e-7);
    }
  });

  test('holds the populations map, from a relaxed bath too', async () => {
    const initial = { site: 2, bath: 'relaxed' };
    const full = await run(gme({}, { ...TRIMER, initial }));
    const populations = await run(gme({ projector: 'populations' }, { ...TRIMER, initial }));
    const block = full.map.re.map((matrix) => [0, 4, 8].map((a) => [0, 4, 8].map((b) => matrix[a][b])));
    expect(distance(block, populations.map.re)).toBeLessThan(1e-9);
    expect(distance(full.populations, (await run(spinBoson({ ...TRIMER, initial }))).populations)).toBeLessThan(1e-7);
  });

  test('gives the exact generator of pure dephasing', async () => {
    const [reorganization, cutoff, bias] = [0.1, 2, 0.7];
    const baths = [drudeBath('sigma_z', reorganization, cutoff, { method: 'high-temperature' })];
    const system = { spin_boson: { bias, tunneling: 0 } };
    const { time, generator } = await run(gme({}, { system, baths, hierarchy: { depth: 14 } }));
    const rate = (t) => (-8 * reorganization * (1 - Math.exp(-cutoff * t))) / cutoff;
    expect(
      distance(
        generator.re.map((matrix) => matrix[1][1]),
        time.map(rate),
      ),
    ).toBeLessThan(1e-9);
    expect(
      distance(
        generator.im.map((matrix) => matrix[1][1]),
        time.map(() => -2 * bias),
      ),
    ).toBeLessThan(1e-9);
  });

  test('of a closed system has no kernel, and is diagonal in the eigenbasis of R(0)', async () => {
    const result = await run(gme({ cutoff: 'auto', extend_to: 1000, extend_step: 100 }, { baths: [] }));
    const gap = 2 * Math.hypot(0.5, 1);
    expect(distance(result.kernel.re.flat(2), result.kernel.re.flat(2).fill(0))).toBeLessThan(1e-8);
    expect(distance(result.eigenbasis.generator.im.at(-1), [0, 0, gap, -gap])).toBeLessThan(1e-6);
    expect(Math.max(...result.eigenbasis.off_diagonal)).toBeLessThan(1e-5);
    expect(
      distance(
        result.condition_number,
        result.time.map(() => 1),
      ),
    ).toBeLessThan(1e-9);
    const rabi = result.extended.time.map((t) => 0.8 * Math.sin((gap * t) / 2) ** 2).map((moved) => [1 - moved, moved]);
    expect(distance(result.extended.time_local, rabi)).toBeLessThan(1e-6);
    expect(distance(result.extended.time_nonlocal, rabi)).toBeLessThan(1e-6);
    expect([result.singular_times, result.spike_times, result.warnings]).toEqual([[], [], []]);
  });

  test('gives the same kernel and extension at any output step and in any unit of time', async () => {
    const scaledJob = (unit, step) =>
      gme(
        { cutoff: 1.234 * unit, extend_to: 30 * unit, extend_step: 3 * unit },
        {
          temperature: 1 / unit,
          system: { spin_boson: { bias: 0.5 / unit, tunneling: 1 / unit } },
          baths: [drudeBath('sigma_z', 0.2 / unit, 1.5 / unit, { method: 'pade', terms: 1 })],
          time: { end: 3 * unit, output_step: step * unit },
        },
      );
    const [coarse, fine] = [await run(scaledJob(1, 2)), await run(scaledJob(1e-12, 0.05))];
    expect(coarse.time).toEqual([0, 2, 3]);
    const rescaled = fine.kernel.re[40].map((row) => row.map((value) => value * 1e-24));
    expect(distance(coarse.kernel.re[1], rescaled)).toBeLessThan(1e-7);
    expect(distance(coarse.extended.time_nonlocal, fine.extended.time_nonlocal)).toBeLessThan(1e-6);
    expect(distance(coarse.extended.time_local, fine.extended.time_local)).toBeLessThan(1e-7);
  });

  test('extends the whole density matrix from cutoff: auto, within the tolerance', async () => {
    const changes = { ...TRIMER, initial: { exciton: 3 }, tolerance: 1e-4 };
    const task = { cutoff: 'auto', extend_to: 20, all_elements: true };
    const { extended } = await run(gme(task, { ...changes, time: { end: 5, output_step: 0.5 } }));
    const exact = await run(spinBoson({ ...changes, time: { end: 20, output_step: 0.5 } }));
    const rho = { re: exact.rho.re.map((matrix) => matrix.flat()), im: exact.rho.im.map((matrix) => matrix.flat()) };
    for (const form of ['time_local', 'time_nonlocal']) {
      expect(extended.cutoff[form]).toBeLessThanOrEqual(0.75 * 5);
      expect(complexDistance(extended.elements[form], rho)).toBeLessThan(1e-4);
    }
  });

  test('is converged for its extension too, where transfer is too slow to show in the map', async () => {
    const slow = (expansion, hierarchy) =>
      gme(
        { projector: 'populations', cutoff: 6, extend_to: 20_000, extend_step: 1000 },
        {
          system: { spin_boson: { bias: 0, tunneling: 0.01 } },
          baths: [drudeBath('sigma_z', 0.5, 1.5, expansion)],
          hierarchy,
          time: { end: 6, output_step: 1 },
        },
      );
    const found = await run(slow());
    const tight = await run(
      slow({ method: 'pade', terms: 4, terminator: true }, { depth: 14, weights: [1, 3, 4, 4, 4] }),
    );
    expect(tight.extended.time_nonlocal.at(-1)[0]).toBeLessThan(0.6);
    expect(distance(found.extended.time_nonlocal, tight.extended.time_nonlocal)).toBeLessThan(1e-3);
  });

  test('says which poles a search has not fixed', async () => {
    const searched = {
      temperature: 10,
      system: { spin_boson: { bias: 0, tunneling: 1 } },
      baths: [
        { coupling: 'sigma_z', spectral_density: { type: 'ohmic', exponent: 3, reorganization: 0.1, cutoff: 2 } },
      ],
      hierarchy: undefined,
      time: { end: 8, output_step: 1 },
    };
    const crossings = await run(gme({ projector: 'populations' }, searched));
    expect(crossings.singular_times).toHaveLength(4);
    expect(crossings.warnings).toEqual([]);
    expect((await run(gme({}, searched))).warnings.join()).toMatch(
      /singular times from 6\.\d+ on may not be converged/,
    );
  });

  test('says when it is too ill-conditioned to invert', async () => {
    const baths = [drudeBath('sigma_z', 2, 8, { method: 'high-temperature' })];
    const result = await run(
      gme({}, { temperature: 8, baths, hierarchy: { depth: 8 }, time: { end: 8, output_step: 1 } }),
    );
    expect(result.unreliable_from).toBeLessThan(8);
    expect(result.condition_number[Math.ceil(result.unreliable_from)]).toBeGreaterThan(1e9);
    expect(result.warnings.join()).toMatch(/meaningless/);
  });

  test.each([
    [{ cutoff: 5 }, {}, 'task.cutoff'],
    [{}, { time: { end: 0 } }, 'time.end'],
    [{}, { time: undefined }, 'time'],
    [{ projector: 'populations' }, { initial: { exciton: 1 } }, 'initial'],
    [{ bath: 'thermal' }, { initial: { site: 1, bath: 'relaxed' } }, 'task.bath'],
    [{}, { system: { ring: { sites: 20, hopping: 1 } }, baths: [] }, 'task.projector'],
  ])('refuses %o with %o', async (task, changes, where) => {
    await expect(run(gme(task, changes))).rejects.toSatisfy(
      (error) => error instanceof InputError && error.where === where,
    );
  });
});

describe('a map from a file', async () => {
  const heom = await run(gme({ cutoff: 1.5, extend_to: 6 }, { time: { end: 2, output_step: 0.025 } }));
  const { time, map } = heom;
  const analyse = (file, contents, data = {}, changes = {}) => {
    const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
    const task = { type: 'gme', data: { file, ...data }, cutoff: 1.5, extend_to: 6, discrete: false, scan_step: 0.5 };
    return run({ units: 'natural', task, ...changes }, { readFile: async () => bytes });
  };
  const table = (cells) => time.map((t, k) => cells(t, map.re[k].flat(), map.im[k].flat()).join(',')).join('\n');
  const columnMajor = (flat) => flat.map((_, k) => flat[(k % 4) * 4 + Math.floor(k / 4)]);
  const timeLast = (part) => part[0].map((row, a) => row.map((_, b) => part.map((matrix) => matrix[a][b])));

  test.each([
    ['a result in JSON', 'c.json', () => JSON.stringify(heom)],
    ['a result in NPZ', 'c.npz', () => toNpz(heom)],
    [
      'arrays with the time last',
      'c.json',
      () => JSON.stringify({ t: time, C: { re: timeLast(map.re), im: timeLast(map.im) } }),
    ],
    [
      'complex cells',
      'c.csv',
      () => table((t, re, im) => [t, ...re.map((x, k) => `(${x}${im[k] < 0 ? '' : '+'}${im[k]}j)`)]),
    ],
    ['alternating parts', 'c.csv', () => table((t, re, im) => [t, ...re.flatMap((x, k) => [x, im[k]])])],
    [
      'labelled columns in another order',
      'c.csv',
      () => {
        const names = (part) => columnMajor(Array.from({ length: 16 }, (_, k) => `${part}_C_${k >> 2}${k % 4}`));
        return `${[...names('im'), ...names('re'), 'time']}\n${table((t, re, im) => [...columnMajor(im), ...columnMajor(re), t])}`;
      },
    ],
    ['all real parts first', 'c.dat', () => table((t, re, im) => [t, ...re, ...im])],
    [
      'columns first, without times',
      'c.csv',
      () => table((_, re, im) => [...columnMajor(re), ...columnMajor(im)]),
      { step: 0.025, transpose: true },
    ],
  ])('is read from %s', async (_, file, contents, data) => {
    const result = await analyse(file, contents(), data);
    expect(result.run.ados).toBe(0);
    expect(complexDistance(result.map, map)).toBeLessThan(1e-15);
    expect(complexDistance(result.generator, heom.generator)).toBeLessThan(1e-6);
    expect(complexDistance(result.kernel, heom.kernel)).toBeLessThan(1e-3);
    expect(distance(result.extended.time_nonlocal, heom.extended.time_nonlocal)).toBeLessThan(1e-6);
  });

  test('is still a map of density matrices when it is both coarse and noisy', async () => {
    const spoil = (part, phase) =>
      part
        .filter((_, t) => t % 10 === 0)
        .map((matrix, t) =>
          matrix.map((row, a) =>
            row.map((value, b) => value + (t && 1e-5 * Math.sin(phase + (16 * t + 4 * a + b) ** 2))),
          ),
        );
    const result = await analyse('c.json', JSON.stringify({ map: { re: spoil(map.re, 0), im: spoil(map.im, 1) } }), {
      step: 0.25,
    });
    expect(
      distance(
        result.populations,
        heom.populations.filter((_, t) => t % 10 === 0),
      ),
    ).toBeLessThan(2e-5);
  });

  test('has its times converted from the unit of their label', async () => {
    const units = { energy: 'cm-1', time: 'fs' };
    const labelled = (label) => `${label},C\n${table((t) => [t, Math.exp(-t)])}`;
    for (const label of ['time (fs)', 'steps', 't']) {
      expect((await analyse('c.csv', labelled(label), {}, { units })).time.at(-1)).toBe(2);
    }
    const femtoseconds = {
      'time (ps)': 1e3,
      't/ns': 1e6,
      Time_ps: 1e3,
      't [a.u.]': 0.024188843,
      'time in picoseconds': 1e3,
    };
    for (const [label, size] of Object.entries(femtoseconds)) {
      const text = `${label},C\n${table((t) => [t / size, Math.exp(-t)])}`;
      expect((await analyse('c.csv', text, {}, { units })).time.at(-1)).toBeCloseTo(2, 6);
    }
    await expect(analyse('c.csv', labelled('t (weeks)'), {}, { units })).rejects.toThrow(/"weeks" seems to be a unit/);
  });

  test('is cut and thinned by time, and started from initial', async () => {
    const changes = { time: { end: 1.6, output_step: 0.5 }, initial: { site: 2 } };
    const result = await analyse('c.json', JSON.stringify({ time, map }), {}, changes);
    expect(result.time).toEqual([0, 0.5, 1, 1.5, 1.6]);
    expect(distance(result.populations[2], [map.re[40][0][3], map.re[40][3][3]])).toBeLessThan(1e-15);
  });

  test.each([
    ['c.csv', '0,1,0,0\n1,1,0,0\n2,1,0,0', /3 values/],
    ['c.csv', 't,C_11,C_21,C_12,last\n0,1,0,0,1\n1,.9,.1,.2,.8\n2,.8,.2,.3,.7', /row by row/],
    ['c.json', '{"map": [[[1]], [[0.5]], [[0.2]]]}', /no array of times/],
    ['c.json', '{"time": [0, 1, 2], "a": [1, 2, 3], "b": [1, 2, 3]}', /which array/],
  ])('refuses %s holding %j', async (file, contents, message) => {
    await expect(analyse(file, contents)).rejects.toThrow(message);
  });
});

describe('a start that is not Hermitian', () => {
  const START = {
    initial: {
      density: {
        re: [
          [0.2, 1],
          [0, 0],
        ],
        im: [
          [0, 0],
          [0.5, 0.3],
        ],
      },
    },
    time: { end: 4, output_step: 0.25 },
  };

  test('is extended whole, by both forms and in discrete time', async () => {
    const exact = await run(spinBoson({ ...START, time: { end: 8, output_step: 0.25 } }));
    const wanted = { re: exact.rho.re.map((rho) => rho.flat()), im: exact.rho.im.map((rho) => rho.flat()) };
    const result = await run(gme({ cutoff: 4, extend_to: 8, all_elements: true, discrete: true }, START));
    for (const { elements, error_estimate, time_nonlocal } of [result.extended, result.discrete.extended]) {
      for (const form of ['time_local', 'time_nonlocal']) {
        expect(complexDistance(elements[form], wanted)).toBeLessThan(2 * error_estimate[form] + 1e-6);
      }
      expect(complexDistance(elements.time_nonlocal, wanted)).toBeLessThan(1e-3);
      expect(distance(time_nonlocal, exact.populations)).toBeLessThan(1e-3);
    }
  });

  test('has the scan of its Hermitian twin when it is only turned by i', async () => {
    const scanFrom = async (density) =>
      (await run(gme({ all_elements: true }, { ...START, initial: { density } }))).scan;
    const site = [
      [1, 0],
      [0, 0],
    ];
    const [turned, plain] = [
      await scanFrom({
        re: [
          [0, 0],
          [0, 0],
        ],
        im: site,
      }),
      await scanFrom(site),
    ];
    expect(plain.time_nonlocal[0]).toBeGreaterThan(1e-6);
    expect(distance(turned.time_nonlocal, plain.time_nonlocal)).toBeLessThan(1e-12);
    expect(distance(turned.time_local, plain.time_local)).toBeLessThan(1e-12);
  });
});
