// Which elements of each ADO can differ from zero, given the numbers that the equation conserves.
import type { MatrixEntry } from '../math/complex-matrix.js';
import type { Elements } from './block-maps.js';
import type { HierarchyIndex } from './indices.js';
import type { Superoperator } from './superoperator.js';

export type Place = Pick<MatrixEntry, 'row' | 'column'>;

export interface ElementProblem {
  /** N, the number of the system's states. */
  size: number;
  /** All that acts within an ADO, drives included. */
  local: Superoperator;
  indices: HierarchyIndex[];
  /** The elements of the top ADO that may be non-zero at the start. */
  start: Place[];
  /** The most quanta that the indices with a charge hold together. */
  tiers: number;
}

/** What a quantum adds to the charge of its ADO: `step` in the entry `slot`. Both are 0 for a Hermitian boson. */
export interface Charge {
  slot: number;
  step: number;
}

/** For each sector, the sectors that an operator leads to. */
type Hops = number[][];

/**
 * The charge of an ADO is, for each distinct coupling D, its quanta with D less those with D†. ADOs of one charge are a
 * kind, and hold the same elements. A sector is a set of states that H and the neutral couplings mix, and the elements
 * are found as the pairs of sectors that the equation can reach from the start.
 */
export class AllowedElements {
  /** One for each index. */
  readonly charges: Charge[];
  /** Kind 0 is the top ADO's. */
  readonly kinds: { charge: number[]; blocks: Set<number>; next: number[] }[] = [];
  readonly #size: number;
  readonly #sectorOf: number[];
  readonly #sectors: number[][];
  readonly #kindNumbers = new Map<string, number>();

  constructor({ size, local, indices, start, tiers }: ElementProblem) {
    this.#size = size;
    this.charges = chargesOf(indices);
    const neutral = indices.flatMap(({ above }, k) => (this.charges[k].step === 0 ? [above.operator] : []));
    const oneSided = local.flatMap(({ left, right }) => (left && right ? [] : [left ?? right ?? []]));
    this.#sectors = sectorsOf(size, [...new Set(neutral), ...oneSided]);
    this.#sectorOf = [];
    this.#sectors.forEach((states, sector) => {
      for (const state of states) this.#sectorOf[state] = sector;
    });
    this.#kindOf(new Array(Math.max(0, ...this.charges.map(({ slot }) => slot + 1))).fill(0));
    this.#reach(local, indices, start, tiers);
  }

  /** The kind of an ADO with one more quantum of this charge. */
  step(kind: number, { slot, step }: Charge): number {
    const { charge, next } = this.kinds[kind];
    if (step === 0) return kind;
    next[2 * slot + (step > 0 ? 0 : 1)] ??= this.#kindOf(charge.with(slot, charge[slot] + step));
    return next[2 * slot + (step > 0 ? 0 : 1)];
  }

  /** How many elements a kind holds. */
  count(kind: number): number {
    return this.#blocksOf(kind).reduce((sum, [rows, columns]) => sum + rows.length * columns.length, 0);
  }

  /** Row by row. */
  elements(kind: number): Elements {
    const all = this.#blocksOf(kind).flatMap(([rows, columns]) =>
      rows.flatMap((row) => columns.map((column) => row * this.#size + column)),
    );
    const sorted = Uint32Array.from(all).sort();
    return { row: sorted.map((k) => Math.floor(k / this.#size)), column: sorted.map((k) => k % this.#size) };
  }

  #blocksOf(kind: number): [rows: number[], columns: number[]][] {
    const sectors = this.#sectors;
    return [...this.kinds[kind].blocks].map((block) => [
      sectors[Math.floor(block / sectors.length)],
      sectors[block % sectors.length],
    ]);
  }

  #kindOf(charge: number[]): number {
    const key = charge.join();
    const kind = this.#kindNumbers.get(key) ?? this.kinds.push({ charge, blocks: new Set(), next: [] }) - 1;
    this.#kindNumbers.set(key, kind);
    return kind;
  }

  /** Where X ρ takes the sector of a row, or with `from` the row, where ρ X takes that of a column. */
  #hops(operator: MatrixEntry[], from: 'row' | 'column'): Hops {
    const to = from === 'row' ? 'column' : 'row';
    const hops = this.#sectors.map(() => new Set<number>());
    for (const entry of operator) hops[this.#sectorOf[entry[from]]].add(this.#sectorOf[entry[to]]);
    return hops.map((targets) => [...targets]);
  }

  #reach(local: Superoperator, indices: HierarchyIndex[], start: Place[], tiers: number): void {
    const count = this.#sectors.length;
    const jumps = local.flatMap(({ left, right }) =>
      left && right ? { rows: this.#hops(left, 'column'), columns: this.#hops(right, 'row') } : [],
    );
    const moves = new Map<string, { charge: Charge; rows: Hops; columns: Hops }>();
    indices.forEach(({ above, below }, k) => {
      const { slot, step } = this.charges[k];
      for (const [{ operator }, change] of [
        [below, step],
        [above, -step],
      ] as const) {
        if (step === 0 || moves.has(`${slot} ${change}`)) continue;
        const [rows, columns] = [this.#hops(operator, 'column'), this.#hops(operator, 'row')];
        moves.set(`${slot} ${change}`, { charge: { slot, step: change }, rows, columns });
      }
    });
    const pending: [kind: number, row: number, column: number][] = [];
    const visit = (kind: number, row: number, column: number) => {
      const { blocks } = this.kinds[kind];
      if (blocks.size < blocks.add(row * count + column).size) pending.push([kind, row, column]);
    };
    for (const { row, column } of start) visit(0, this.#sectorOf[row], this.#sectorOf[column]);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [kind, row, column] = next;
      for (const { rows, columns } of jumps)
        for (const i of rows[row]) for (const j of columns[column]) visit(kind, i, j);
      const own = this.kinds[kind].charge;
      const isDeepest = own.reduce((sum, net) => sum + Math.abs(net), 0) >= tiers;
      for (const { charge, rows, columns } of moves.values()) {
        if (isDeepest && own[charge.slot] * charge.step >= 0) continue;
        for (const i of rows[row]) visit(this.step(kind, charge), i, column);
        for (const j of columns[column]) visit(this.step(kind, charge), row, j);
      }
    }
  }
}

function chargesOf(indices: HierarchyIndex[]): Charge[] {
  const names = new Map<MatrixEntry[], string>();
  const nameOf = (operator: MatrixEntry[]) => {
    if (!names.has(operator))
      names.set(operator, operator.map(({ row, column, re, im }) => [row, column, re, im]).join());
    return names.get(operator);
  };
  const slots: (string | undefined)[] = [];
  return indices.map(({ fermionic, above, below }) => {
    const [taken, given] = [nameOf(above.operator), nameOf(below.operator)];
    if (taken === given && !fermionic) return { slot: 0, step: 0 };
    if (taken !== given && slots.includes(given)) return { slot: slots.indexOf(given), step: -1 };
    if (!slots.includes(taken)) slots.push(taken);
    return { slot: slots.indexOf(taken), step: 1 };
  });
}

/** The sets of states that these operators join. */
export function sectorsOf(size: number, operators: MatrixEntry[][]): number[][] {
  const sectors = Array.from({ length: size }, (_, state) => [state]);
  for (const { row, column } of operators.flat()) {
    if (sectors[row] === sectors[column]) continue;
    const joined = [...sectors[row], ...sectors[column]];
    for (const state of joined) sectors[state] = joined;
  }
  return [...new Set(sectors)];
}
