import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { correlationOf } from '../../src/bath/exponents.js';
import { readArrays } from '../../src/input/arrays.js';
import { viewOf } from '../../src/library/catalogue.js';
import { complex, expComplex, magnitude, plus, times } from '../../src/math/complex.js';
import { complexExponents } from '../../src/node/cli/plan-exponents.js';
import { ProgressBar } from '../../src/node/cli/progress-bar.js';
import { readLimited, writeAtomically } from '../../src/node/files.js';
import { plan, run } from '../../src/node/index.js';
import { csvLines } from '../../src/output/csv.js';
import { jsonPieces, toJson } from '../../src/output/json.js';
import { toNpz } from '../../src/output/npz.js';
import { spinBoson } from '../support/jobs.js';

describe('JSON', () => {
  it('keeps every bit, in pieces that are each small', () => {
    const large = Array.from({ length: 3 }, () => Array.from({ length: 200_000 }, (_, k) => k / 7));
    const result = {
      a: { b: { c: large, d: [], e: {} } },
      text: 'a "b"\n',
      gone: undefined,
      mixed: [null, { x: [1e-320] }],
    };
    const pieces = [...jsonPieces(result)];
    expect(JSON.stringify(JSON.parse(pieces.join('')))).toBe(JSON.stringify(result));
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(toJson(result).length / 4);
  });
});

describe('NPZ', () => {
  const result = {
    job: { title: 'ρ 😀' },
    warnings: [],
    rho: { re: [[1, 2]], im: [[3, 4]] },
    nested: { ragged: [[1], null, [2, null]], flags: [true, false] },
    axes: { '../x': [5] },
  };

  it('holds complex, ragged and missing values', () => {
    expect(Object.fromEntries(readArrays(toNpz(result), 'r.npz'))).toEqual({
      rho: { shape: [1, 2], re: Float64Array.of(1, 2), im: Float64Array.of(3, 4) },
      'nested.ragged': { shape: [3, 2], re: Float64Array.of(1, NaN, NaN, NaN, 2, NaN) },
      'nested.flags': { shape: [2], re: Float64Array.of(1, 0) },
      'axes..._x': { shape: [1], re: Float64Array.of(5) },
    });
  });

  it('has the headers that NumPy writes', () => {
    const files = unzipSync(toNpz(result));
    const header = (name) => Buffer.from(files[name].subarray(10, 128)).toString();
    expect(header('rho.npy')).toMatch(/^\{'descr': '<c16', 'fortran_order': False, 'shape': \(1, 2,\), \} +\n$/);
    expect(header('warnings.npy')).toMatch(/'<U1'.*\(0,\)/);
    expect(String.fromCodePoint(...new Uint32Array(files['job.npy'].slice(128).buffer))).toContain('{"title":"ρ 😀"}');
  });
});

it('keeps a name from the job as text in CSV', async () => {
  const sweep = { '=1+1,"a"': { keys: ['temperature'], values: [1, 2] } };
  const result = await run(spinBoson({ sweep }));
  expect([...csvLines(result, await viewOf(result))].join('')).toMatch(/^"'=1\+1,""a""[^\n]*\n1,/);
});

it('plans exponents that sum to C(t)', async () => {
  const spectral_density = [
    { type: 'drude', reorganization: 0.1, cutoff: 6.2 },
    { type: 'brownian', reorganization: 0.1, frequency: 2, damping: 0.3 },
    { type: 'brownian', reorganization: 0.1, frequency: 1, damping: 5 },
  ];
  const expansion = { method: 'matsubara', terms: 2, terminator: true };
  const [bath] = (await plan(spinBoson({ baths: [{ coupling: 'sigma_z', spectral_density, expansion }] }))).baths;
  for (const t of [0, 0.3, 2]) {
    const terms = complexExponents(bath).map(({ rate, amplitude }) =>
      times(amplitude, expComplex(-rate.re * t, -rate.im * t)),
    );
    const sum = terms.reduce((total, term) => plus(total, term), complex(0));
    expect(magnitude(plus(sum, correlationOf(bath, t), -1))).toBeLessThan(1e-8);
  }
});

it('draws progress with the time remaining, and wipes it', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  vi.stubEnv('TERM', 'xterm');
  const written = [];
  const bar = new ProgressBar({ isTTY: true, columns: 80, write: (text) => written.push(text) });
  clock.mockReturnValue(500);
  bar.update({ stage: 'Propagating', fraction: 0.5, secondsRemaining: 150 });
  bar.clear();
  clock.mockRestore();
  vi.unstubAllEnvs();
  expect(written).toEqual([expect.stringMatching(/█{10}░{9} +50% +2.5 min remaining +Propagating$/), '\r\x1b[K']);
});

describe('files', () => {
  let folder = '';
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'webheom-files-'));
    writeFileSync(join(folder, 'result'), 'earlier');
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it('survive a write that fails half way', async () => {
    function* failing() {
      yield new Uint8Array(100);
      throw Object.assign(new Error(), { code: 'ENOSPC', syscall: 'write' });
    }
    await expect(writeAtomically(join(folder, 'result'), failing())).rejects.toThrow(/disk is full/);
    expect(readFileSync(join(folder, 'result'), 'utf8')).toBe('earlier');
    expect(readdirSync(folder)).toEqual(['result']);
  });

  it('are written through a link', async () => {
    symlinkSync('result', join(folder, 'link'));
    await writeAtomically(join(folder, 'link'), ['a', Buffer.from('b'), 'c']);
    expect([readlinkSync(join(folder, 'link')), readFileSync(join(folder, 'result'), 'utf8')]).toEqual([
      'result',
      'abc',
    ]);
  });

  it('are not read past the limit', () => expect(readLimited(join(folder, 'result'), 3)).rejects.toThrow(/too large/));
});
