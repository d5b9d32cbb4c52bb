import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { InputError, TooLargeError } from '../../src/errors.js';
import { readArrays } from '../../src/input/arrays.js';
import { readMatrixFile as read } from '../../src/input/data-files.js';

// Written by NumPy, from a = arange(24).reshape(2, 3, 4) and a − 0.5i·a.
const readMatrixFile = (bytes, name) => read(bytes, { name, into: 'natural', role: 'any', note() {} }).matrix;
const fixture = (name) => readFileSync(new URL(`../fixtures/arrays/${name}`, import.meta.url));
const re = Float64Array.from({ length: 24 }, (_, k) => k);
const REAL = { shape: [2, 3, 4], re };
const COMPLEX = { ...REAL, im: re.map((value) => 0 - value / 2) };
const fromJson = (text) => Object.fromEntries(readArrays(Buffer.from(text), 'a.json'));

describe('NPY', () => {
  it.each([
    ['float64', REAL],
    ['float32-big-endian', REAL],
    ['int64', REAL],
    ['complex128-fortran', COMPLEX],
    ['complex64-version2', COMPLEX],
  ])('reads %s', (name, array) => {
    expect(readArrays(fixture(`${name}.npy`), name).get('array')).toEqual(array);
  });

  it('gives a matrix', () => {
    expect(readMatrixFile(fixture('dimer.npy'), 'h')).toEqual({
      re: [
        [100, 80],
        [80, 0],
      ],
      im: [
        [0, -5],
        [5, 0],
      ],
    });
    expect(() => readMatrixFile(fixture('float64.npy'), 'h')).toThrow(/shape \(2, 3, 4\)/);
  });

  it('refuses pickles, a cut file and a shape that the data do not fill', () => {
    expect(() => readArrays(fixture('objects.npy'), 'a')).toThrow(/type "\|O"/);
    expect(() => readArrays(fixture('float64.npy').subarray(0, 200), 'a')).toThrow(/truncated/);
    const boastful = fixture('float64.npy').toString('latin1').replace('(2, 3, 4), }      ', '(2000000, 3000), }');
    expect(() => readArrays(Buffer.from(boastful, 'latin1'), 'a')).toThrow(/needs 48000000000 bytes/);
  });
});

describe('NPZ', () => {
  it.each(['stored.npz', 'deflated.npz'])('reads the numbers in %s', (name) => {
    const arrays = Object.fromEntries(readArrays(fixture(name), name));
    expect(arrays).toEqual({ time: { shape: [2], re: Float64Array.of(0, 1) }, map: COMPLEX });
  });

  it('notices one wrong bit in the data', () => {
    const bytes = fixture('stored.npz');
    bytes[bytes.indexOf('map.npy') + 300] ^= 1;
    expect(() => readArrays(bytes, 'a.npz')).toThrow(/"map.npy" is truncated or damaged/);
  });

  const zerosDeclaredAs = (size) => {
    const bytes = Buffer.from(zipSync({ 'a.npy': new Uint8Array(1_000_000) }));
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
    return bytes;
  };

  it('refuses contents that unpack past the limit, or past their declared size', () => {
    expect(() => readArrays(zerosDeclaredAs(4e9), 'a.npz')).toThrow(TooLargeError);
    expect(() => readArrays(zerosDeclaredAs(1000), 'a.npz')).toThrow(/damaged/);
  });

  it('tells a workbook from an archive of arrays', () => {
    expect(() => readMatrixFile(zipSync({ 'xl/workbook.xml': Uint8Array.of(1) }), 'h.xlsx')).toThrow(/as CSV/);
  });
});

describe('JSON', () => {
  it('names nested arrays by dotted keys, and joins re and im', () => {
    expect(fromJson('{"a": {"b": [[1, null], [NaN, 4]], "c": {"re": [1], "im": [2]}}, "d": "text"}')).toEqual({
      'a.b': { shape: [2, 2], re: Float64Array.of(1, Number.NaN, Number.NaN, 4) },
      'a.c': { shape: [1], re: Float64Array.of(1), im: Float64Array.of(2) },
    });
  });

  it('refuses deep nesting, bad syntax and parts of different shapes', () => {
    expect(() => fromJson('['.repeat(100_000))).toThrow(TooLargeError);
    expect(() => fromJson('[1, 2')).toThrow(InputError);
    expect(() => fromJson('{"re": [1, 2], "im": [1]}')).toThrow(/same shape/);
  });
});
