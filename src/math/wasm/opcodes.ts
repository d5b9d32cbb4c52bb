// The instructions that the kernels use, as the WebAssembly specification encodes them.

/** Unsigned LEB128. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...unsigned(Math.floor(value / 128))];
}

/** Signed LEB128, of a 32-bit number. */
function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

const reals = (words: string[]) => [
  ...new Uint8Array(Float64Array.from(words, (word) => (word === 'inf' ? Infinity : Number(word))).buffer),
];

/** Takes the words that follow the instruction's name. */
type Encoder = (words: string[]) => number[];

const plain =
  (...code: number[]): Encoder =>
  () =>
    code;
const vector = (code: number) => plain(0xfd, ...unsigned(code));
const lanes =
  (code: number): Encoder =>
  (words) => [0xfd, code, ...words.map(Number)];
/** `alignment` is log₂ of the bytes accessed. */
const access =
  (alignment: number, ...code: number[]): Encoder =>
  ([offset = 'offset=0']) => [...code, alignment, ...unsigned(Number(offset.slice('offset='.length)))];

export const VALUE_TYPES: Record<string, number> = { i32: 0x7f, f64: 0x7c, v128: 0x7b };

export const OPCODES: Record<string, Encoder> = {
  unreachable: plain(0x00),
  return: plain(0x0f),
  drop: plain(0x1a),
  select: plain(0x1b),
  'i32.load': access(2, 0x28),
  'f64.load': access(3, 0x2b),
  'i32.store': access(2, 0x36),
  'f64.store': access(3, 0x39),
  'i32.const': ([value]) => [0x41, ...signed(Number(value) | 0)],
  'i64.const': ([value]) => [0x42, ...signed(Number(value))],
  'f64.const': (words) => [0x44, ...reals(words)],
  'i32.eqz': plain(0x45),
  'i32.eq': plain(0x46),
  'i32.ne': plain(0x47),
  'i32.lt_u': plain(0x49),
  'f64.ne': plain(0x62),
  'i32.add': plain(0x6a),
  'i32.sub': plain(0x6b),
  'i32.mul': plain(0x6c),
  'i32.div_u': plain(0x6e),
  'i32.rem_u': plain(0x70),
  'i32.and': plain(0x71),
  'i32.shr_u': plain(0x76),
  'f64.max': plain(0xa5),
  'v128.load': access(4, 0xfd, 0x00),
  'v128.load64_splat': access(3, 0xfd, 0x0a),
  'v128.load64_zero': access(3, 0xfd, 0x5d),
  'v128.store': access(4, 0xfd, 0x0b),
  // Two reals, or zeros of any shape.
  'v128.const': ([, ...values]) => [0xfd, 0x0c, ...reals(values)],
  'i8x16.shuffle': lanes(0x0d),
  'f64x2.splat': vector(0x14),
  'f64x2.extract_lane': lanes(0x21),
  'f64x2.ne': vector(0x48),
  'v128.or': vector(0x50),
  'v128.any_true': vector(0x53),
  'f64x2.abs': vector(0xec),
  'f64x2.add': vector(0xf0),
  'f64x2.sub': vector(0xf1),
  'f64x2.mul': vector(0xf2),
  'f64x2.pmax': vector(0xf7),
  'f64x2.relaxed_madd': vector(0x107),
  'memory.atomic.wait32': access(2, 0xfe, 0x01),
  'i32.atomic.load': access(2, 0xfe, 0x10),
  'i32.atomic.rmw.add': access(2, 0xfe, 0x1e),
  'i32.atomic.rmw.sub': access(2, 0xfe, 0x25),
  'i32.atomic.rmw.cmpxchg': access(2, 0xfe, 0x48),
};
