import { fingerprint } from '../../engine/fingerprint.js';

/** For each input of a piece of work: a digest of its structure, and Σ w x and Σ w |x| over its real numbers. */
export type Signature = Record<string, [structure: string, sum: number, size: number]>;

/** Inputs that agree to this share of their size differ by rounding alone. */
const ROUNDING = 1e-11;
/** The weights w step by the golden ratio within [1, 2), so that a change of order changes the sum. */
const WEIGHT_STEP = (Math.sqrt(5) - 1) / 2;

function signatureOfOne(input: unknown): Signature[string] {
  let [sum, size, weight] = [0, 0, 1];
  const add = (value: number) => {
    weight += weight + WEIGHT_STEP < 2 ? WEIGHT_STEP : WEIGHT_STEP - 1;
    if (!Number.isFinite(value)) return;
    sum += weight * value;
    size += weight * Math.abs(value);
  };
  const structure = JSON.stringify(input, (_key, value) => {
    if (typeof value === 'number') {
      add(value);
      return 0;
    }
    if (value instanceof Float64Array) {
      for (let k = 0; k < value.length; k++) add(value[k]);
      return value.length;
    }
    if (!ArrayBuffer.isView(value)) return value;
    return fingerprint(value instanceof Uint32Array ? value : Uint32Array.from(value as Uint8Array));
  });
  return [fingerprint(structure ?? ''), sum, size];
}

export function signatureOf(inputs: Record<string, unknown>): Signature {
  return Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, signatureOfOne(input)]));
}

/** The name of the first input that differs by more than rounding. */
export function changedInput(before: Signature, now: Signature): string | undefined {
  return Object.keys(now).find((name) => {
    if (!Object.hasOwn(before, name)) return true;
    const [[structure, sum, size], current] = [before[name], now[name]];
    return structure !== current[0] || Math.abs(sum - current[1]) + Math.abs(size - current[2]) > ROUNDING * size;
  });
}
