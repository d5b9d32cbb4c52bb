// The joint state W of some oscillators, cut off in their levels, and the superoperators that act on it.
import type { SharpMode } from '../bath/sharp-modes.js';

export interface Oscillator extends SharpMode {
  /** How many of its levels are kept. */
  levels: number;
}

/** A real sparse matrix on the elements of a state. Entries at one place add up. */
export type Entries = [target: number, source: number, value: number][];

const ROUNDING = 1e-9;
/** An element that is this much smaller than the largest is what rounding has left of a cancellation. */
const CANCELLED = 1e-14;

/** How many joint levels m have Σ m_k / (levels_k − 1) ≤ 1; Infinity if they are more than `most`. */
export function countLevels(oscillators: Oscillator[], most = 1e5): number {
  return jointLevels(oscillators, most)?.length ?? Infinity;
}

function jointLevels(oscillators: Oscillator[], most: number): number[][] | undefined {
  let partial = [{ quanta: [] as number[], room: 1 + ROUNDING }];
  for (const { levels } of oscillators) {
    const longer: typeof partial = [];
    for (const { quanta, room } of partial) {
      for (let m = 0; m <= room * (levels - 1); m++) {
        if (longer.push({ quanta: [...quanta, m], room: room - (m && m / (levels - 1)) }) > most) return undefined;
      }
    }
    partial = longer;
  }
  return partial.map(({ quanta }) => quanta);
}

/**
 * W is Hermitian, and is packed as M = Re W + Im W, row by row, so that every superoperator here is a real matrix.
 * Element 0 then holds Tr W in place of M₀₀, and each other diagonal element holds its excess over the thermal state:
 * the thermal state is element 0 alone, as it is the top ADO alone in a hierarchy.
 */
export class OscillatorSpace {
  /** The number of elements of W. */
  readonly size: number;
  readonly #oscillators: Oscillator[];
  readonly #levels: number[][];
  readonly #thermal: number[];
  /** For each oscillator, the elements ⟨lower|a|upper⟩. */
  readonly #lowering: Entries[];

  constructor(oscillators: Oscillator[]) {
    const levels = jointLevels(oscillators, Infinity) ?? [];
    const places = new Map(levels.map((quanta, place) => [String(quanta), place]));
    const weights = levels.map((quanta) =>
      oscillators.reduce((weight, { occupation: n }, k) => weight * (n / (n + 1)) ** quanta[k], 1),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    this.size = levels.length ** 2;
    this.#oscillators = oscillators;
    this.#levels = levels;
    this.#thermal = weights.map((weight) => weight / total);
    this.#lowering = oscillators.map((_, k) =>
      levels.flatMap((quanta, upper): Entries => {
        const lower = places.get(String(quanta.with(k, quanta[k] - 1)));
        return lower === undefined ? [] : [[lower, upper, Math.sqrt(quanta[k])]];
      }),
    );
  }

  /** −i[Ω a†a, W] and the Lindblad channels a and a†, at the rates 2κ(n + 1) and 2κn, of every oscillator. */
  free(): Entries {
    const count = this.#levels.length;
    const entries: Entries = [];
    const leaving = this.#levels.map(() => 0);
    this.#oscillators.forEach(({ decay, occupation }, k) => {
      const [down, up] = [2 * decay * (occupation + 1), 2 * decay * occupation];
      for (const [lower, upper, element] of this.#lowering[k]) {
        leaving[upper] += down * element ** 2;
        leaving[lower] += up * element ** 2;
        for (const [otherLower, otherUpper, other] of this.#lowering[k]) {
          const [below, above] = [lower * count + otherLower, upper * count + otherUpper];
          entries.push([below, above, down * element * other], [above, below, up * element * other]);
        }
      }
    });
    const energies = this.#levels.map((quanta) =>
      this.#oscillators.reduce((sum, { frequency }, k) => sum + frequency * quanta[k], 0),
    );
    for (let m = 0; m < count; m++) {
      for (let n = 0; n < count; n++) {
        entries.push([m * count + n, m * count + n, -(leaving[m] + leaving[n]) / 2]);
        entries.push([m * count + n, n * count + m, energies[n] - energies[m]]);
      }
    }
    return this.#rebased(entries);
  }

  /** {X, W}/2 and {P, W}/2 of one oscillator. */
  anticommutators(k: number): Entries[] {
    const [position, momentum] = this.#quadratures(k);
    return [this.#product(position, 0.5, 0.5, false), this.#product(momentum, 0.5, -0.5, true)];
  }

  /** −i[X, W] and −i[P, W] of one oscillator. */
  commutators(k: number): Entries[] {
    const [position, momentum] = this.#quadratures(k);
    return [this.#product(position, -1, 1, true), this.#product(momentum, 1, 1, false)];
  }

  /** The real matrices X and P/i. */
  #quadratures(k: number): Entries[] {
    const withSign = (sign: number) =>
      this.#lowering[k].flatMap(
        ([lower, upper, element]): Entries => [
          [upper, lower, element],
          [lower, upper, sign * element],
        ],
      );
    return [withSign(1), withSign(-1)];
  }

  /** left · A M + right · M Aᵀ, with Mᵀ in place of M if `transposed`. */
  #product(matrix: Entries, left: number, right: number, transposed: boolean): Entries {
    const count = this.#levels.length;
    const source = (m: number, n: number) => (transposed ? n * count + m : m * count + n);
    const entries: Entries = [];
    for (const [row, column, value] of matrix) {
      for (let other = 0; other < count; other++) {
        entries.push([row * count + other, source(column, other), left * value]);
        entries.push([other * count + row, source(other, column), right * value]);
      }
    }
    return this.#rebased(entries);
  }

  /** From the elements of M to those that are stored. */
  #rebased(entries: Entries): Entries {
    const step = this.#levels.length + 1;
    const columns: Entries = [];
    for (const [target, source, value] of entries) {
      if (source % step !== 0) columns.push([target, source, value]);
      else {
        columns.push([target, 0, value * this.#thermal[source / step]]);
        if (source > 0) columns.push([target, source, value]);
        else for (let level = step; level < this.size; level += step) columns.push([target, level, -value]);
      }
    }
    const least = CANCELLED * entries.reduce((most, [, , value]) => Math.max(most, Math.abs(value)), 0);
    const trace = this.#merged(
      columns.flatMap(([target, source, value]): Entries => (target % step === 0 ? [[0, source, value]] : [])),
      least,
    );
    const thermalShares = this.#thermal.flatMap(
      (share, level): Entries =>
        level > 0 ? trace.map(([, source, value]) => [level * step, source, -share * value]) : [],
    );
    return this.#merged([...trace, ...columns.filter(([target]) => target > 0), ...thermalShares], least);
  }

  #merged(entries: Entries, least: number): Entries {
    const sums = new Map<number, number>();
    for (const [target, source, value] of entries) {
      const place = target * this.size + source;
      sums.set(place, (sums.get(place) ?? 0) + value);
    }
    return [...sums].flatMap(
      ([place, value]): Entries =>
        Math.abs(value) > least ? [[Math.floor(place / this.size), place % this.size, value]] : [],
    );
  }
}
