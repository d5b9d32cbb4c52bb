import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { readCheckpoint, writeCheckpoint } from '../../src/run/checkpoint/format.js';
import { decode, encode } from '../../src/run/checkpoint/values.js';

const checkpointOf = (...values) => ({
  webheom: '0.1.0',
  identity: { job: { temperature: 300 }, axes: [], shard: null },
  end: 100,
  entries: values.map((value, key) => ({
    status: 'result',
    kind: 'trial',
    version: 1,
    scope: ['é'],
    key: `${key}`,
    end: 100,
    value: encode(value),
  })),
});

const bytesOf = (checkpoint) =>
  Buffer.concat(Array.from(writeCheckpoint(checkpoint, createHash('sha256')), (chunk) => Buffer.from(chunk)));

const read = (bytes) =>
  readCheckpoint(
    { name: 'run.ckpt', size: bytes.length, read: (target, at) => target.set(bytes.subarray(at, at + target.length)) },
    createHash('sha256'),
  );

describe('the checkpoint format', () => {
  it('returns any plain data to the bit', () => {
    const data = fc.anything({
      withTypedArray: false,
      key: fc.oneof(fc.string(), fc.constantFrom('$', '$$', '$a')).filter((key) => key !== '__proto__'),
      values: [
        fc.double(),
        fc.string({ unit: 'binary' }),
        fc.constantFrom(null, undefined, true, -0),
        fc.float64Array(),
        fc.int32Array(),
      ],
    });
    fc.assert(
      fc.property(data, (value) => {
        expect(decode(read(bytesOf(checkpointOf(value))).entries[0].value)).toEqual(value);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('streams views and arrays larger than a chunk', () => {
    const large = new Float64Array(5_000_001).map((_, index) => index / 3);
    const [first, second] = read(bytesOf(checkpointOf([large.subarray(1), Uint8Array.of(7)], 'after'))).entries;
    const [array, small] = decode(first.value);
    expect(Buffer.from(array.buffer).equals(Buffer.from(large.buffer, 8))).toBe(true);
    expect([small[0], decode(second.value)]).toEqual([7, 'after']);
  });

  const whole = bytesOf(checkpointOf({ state: Float64Array.of(1, 2, 3) }));

  it('names every truncation', () => {
    for (let size = 0; size < whole.length; size++) {
      expect(() => read(whole.subarray(0, size))).toThrow(/^run\.ckpt: this checkpoint is truncated/);
    }
  });

  it('refuses a change to any byte, and bytes added', () => {
    for (let at = 0; at < whole.length; at++) {
      expect(() => read(Uint8Array.from(whole).with(at, whole[at] ^ (1 << (at % 8))))).toThrow(InputError);
    }
    expect(() => read(Buffer.concat([whole, Buffer.of(0)]))).toThrow(/corrupt/);
  });

  it('tells a later format and a foreign file apart', () => {
    expect(() => read(Uint8Array.from(whole).with(19, 3))).toThrow(/later version \(format 3/);
    expect(() => read(Buffer.from('units: natural\n'))).toThrow(/not a webheom checkpoint/);
  });

  it('survives mutations that keep the checksum right', () => {
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 33), fc.nat(255)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(edits, (changes) => {
        const body = Buffer.from(whole.subarray(0, -32));
        for (const [at, byte] of changes) body[at] = byte;
        try {
          expect(read(Buffer.concat([body, createHash('sha256').update(body).digest()])).entries.length).toBeLessThan(
            2,
          );
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) },
    );
  });
});
