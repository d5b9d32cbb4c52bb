import type { Complex } from '../../math/complex.js';
import type { ComplexMatrix } from '../../math/complex-matrix.js';
import type { SecularSystem } from '../../solvers/secular/secular.js';

/**
 * A unit vector in the exciton basis and the interaction picture. It holds only the levels that it occupies, so an
 * exciton costs the same in a network of any size. Kets are never changed once made.
 */
export interface Ket {
  /** The exciton of the first amplitude. */
  first: number;
  /** (re, im) pairs */
  amplitudes: number[];
}

/** The members that are in one state. A negative count is members owed to a reverse jump. */
export interface Group {
  ket: Ket;
  count: number;
}

/** One past the exciton of the last amplitude. */
export function endOf({ first, amplitudes }: Ket): number {
  return first + (amplitudes.length >> 1);
}

export function squaredNorm(amplitudes: number[]): number {
  let square = 0;
  for (let k = 0; k < amplitudes.length; k++) square += amplitudes[k] * amplitudes[k];
  return square;
}

/** Scales the amplitudes in place. */
export function normalised(first: number, amplitudes: number[]): Ket {
  const scale = 1 / Math.sqrt(squaredNorm(amplitudes));
  for (let k = 0; k < amplitudes.length; k++) amplitudes[k] *= scale;
  return { first, amplitudes };
}

/** The ket along a vector over all excitons. Fixed channels mix every level, so with them nothing is left out. */
export function ketAlong({ levelOf, channels }: SecularSystem, vector: number[]): Ket {
  if (channels.length > 0) return normalised(0, vector);
  const floor = 1e-12 * vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const occupied = (value: number) => Math.abs(value) > floor;
  const { start } = levelOf[vector.findIndex(occupied) >> 1];
  const { end } = levelOf[vector.findLastIndex(occupied) >> 1];
  return normalised(start, vector.slice(2 * start, 2 * end));
}

/** Adds the block of matrix · ket with these rows and columns to `product`, whose first row is `offset`. */
export function addBlock(
  product: number[],
  offset: number,
  { size, re, im }: ComplexMatrix,
  { first, amplitudes }: Ket,
  rows: { start: number; end: number },
  columns: { start: number; end: number },
): void {
  for (let row = rows.start; row < rows.end; row++) {
    let sumRe = 0;
    let sumIm = 0;
    for (let column = columns.start; column < columns.end; column++) {
      const element = row * size + column;
      const k = 2 * (column - first);
      sumRe += re[element] * amplitudes[k] - im[element] * amplitudes[k + 1];
      sumIm += re[element] * amplitudes[k + 1] + im[element] * amplitudes[k];
    }
    product[2 * (row - offset)] += sumRe;
    product[2 * (row - offset) + 1] += sumIm;
  }
}

/** Re ψ_row* · element · ψ_column */
export function termOf({ first, amplitudes }: Ket, row: number, column: number, re: number, im: number): number {
  const i = 2 * (row - first);
  const j = 2 * (column - first);
  return (
    re * (amplitudes[i] * amplitudes[j] + amplitudes[i + 1] * amplitudes[j + 1]) -
    im * (amplitudes[i] * amplitudes[j + 1] - amplitudes[i + 1] * amplitudes[j])
  );
}

/** An array of zeros that the runtime stores as doubles from the start. */
export function zeroAmplitudes(count: number): number[] {
  const amplitudes = [];
  for (let k = 0; k < 2 * count; k++) amplitudes.push(-0);
  return amplitudes;
}

/** ⟨a|b⟩ for amplitudes that start at the same exciton, where `a` starts at its element `skip`. */
function overlapOf(a: number[], skip: number, b: number[]): Complex {
  let re = 0;
  let im = 0;
  for (let k = 0; k < b.length; k += 2) {
    re += a[skip + k] * b[k] + a[skip + k + 1] * b[k + 1];
    im += a[skip + k] * b[k + 1] - a[skip + k + 1] * b[k];
  }
  return { re, im };
}

/** Gathers members by their state, whatever its phase. Members that are owed cancel those that are there. */
export class Census {
  private readonly groups = new Map<number, Group>();
  private readonly probe: number[];

  constructor(size: number) {
    this.probe = Array.from({ length: 2 * size }, (_, k) => Math.sin((k + 1) ** 2));
  }

  add(ket: Ket, count: number): void {
    const { re, im } = overlapOf(this.probe, 2 * ket.first, ket.amplitudes);
    for (let key = (((re * re + im * im) * 2 ** 26) % 2 ** 30) | 0; ; key++) {
      const group = this.groups.get(key);
      if (!group) {
        this.groups.set(key, { ket, count });
        return;
      }
      if (isSameState(group.ket, ket)) {
        group.count += count;
        return;
      }
    }
  }

  /** Hands over the groups and starts afresh. */
  take(): Group[] {
    const groups = [...this.groups.values()].filter(({ count }) => count !== 0);
    this.groups.clear();
    return groups;
  }
}

function isSameState(a: Ket, b: Ket): boolean {
  if (a.first !== b.first || a.amplitudes.length !== b.amplitudes.length) return false;
  const { re, im } = overlapOf(a.amplitudes, 0, b.amplitudes);
  return re * re + im * im > 1 - 1e-12;
}
