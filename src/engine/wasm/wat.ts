// A few words of WebAssembly text, so that the kernels read as formulas.
import { FIELD } from './memory-map.js';

export const get = (name: string) => `(local.get $${name})`;
export const set = (name: string, value: string) => `(local.set $${name} ${value})`;
export const int = (value: number) => `(i32.const ${value})`;
export const locals = (type: string, names: string[]) => names.map((name) => `(local $${name} ${type})`).join('');
export const params = (names: string[]) => names.map((name) => `(param $${name} i32)`).join('');

export const plus = (a: string, b: string) => `(i32.add ${a} ${b})`;
export const times = (a: string, factor: number) => `(i32.mul ${a} ${int(factor)})`;
export const advance = (name: string, bytes: number) => set(name, plus(get(name), int(bytes)));
export const loadInt = (address: string, offset = 0) => `(i32.load offset=${offset} ${address})`;
export const field = (name: keyof typeof FIELD) => loadInt(int(0), FIELD[name]);

export const load = (address: string, offset = 0) => `(v128.load offset=${offset} ${address})`;
export const splat = (address: string, offset = 0) => `(v128.load64_splat offset=${offset} ${address})`;
export const store = (address: string, offset: number, value: string) =>
  `(v128.store offset=${offset} ${address} ${value})`;

export const ZERO = '(v128.const i64x2 0 0)';
export const add = (a: string, b: string) => `(f64x2.add ${a} ${b})`;
export const subtract = (a: string, b: string) => `(f64x2.sub ${a} ${b})`;
export const multiply = (a: string, b: string) => `(f64x2.mul ${a} ${b})`;

/** a·b + addend; `fused` takes relaxed SIMD's single instruction. */
export function multiplyAdd(fused: boolean, a: string, b: string, addend: string | undefined): string {
  if (addend === undefined) return multiply(a, b);
  return fused ? `(f64x2.relaxed_madd ${a} ${b} ${addend})` : add(multiply(a, b), addend);
}

/** Lanes 0 and 1 are a's; 2 and 3 are b's. */
export function lanes(first: number, second: number, a: string, b = a): string {
  const bytes = [first, second].flatMap((lane) => Array.from({ length: 8 }, (_, byte) => 8 * lane + byte));
  return `(i8x16.shuffle ${bytes.join(' ')} ${a} ${b})`;
}

/**
 * Two reals from two places. Whole vectors are loaded and shuffled, because V8 folds an offset into a plain load only,
 * and spends a register on that of every lane load.
 */
export function pair(first: string, firstOffset: number, second: string, secondOffset: number): string {
  return lanes(0, 2, load(get(first), firstOffset), load(get(second), secondOffset));
}

export const swapped = (name: string) => lanes(1, 0, get(name));

/** Runs `body` at least once, and again while `condition` holds. */
export const repeat = (body: string, condition: string) => `(loop ${body} (br_if 0 ${condition}))`;
export const below = (a: string, b: string) => `(i32.lt_u ${a} ${b})`;
export const when = (condition: string, body: string, otherwise = '') =>
  `(if ${condition} (then ${body}) ${otherwise && `(else ${otherwise})`})`;
export const each = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => line(k)).join('');

/** The address of the source of the edge at `edge`, in the state at `input` or among the copies from other pieces. */
export function edgeSource(halo: boolean): string {
  const offset = loadInt(get('edge'));
  const own = below(offset, field('memberBytes'));
  return plus(halo ? `(select ${get('input')} ${field('halo')} ${own})` : get('input'), offset);
}

/** A chunk starts at `first` and ends at `end`, as its kernel counts; `from` and `to` are its offsets in a state. */
export const STAGE_PARAMS = params(['member', 'first', 'end', 'from', 'to', 'y']);
