// The operators of a dense equation, as stage-kernel.ts reads them.
import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { entriesOf, type MatrixEntry } from '../../math/complex-matrix.js';
import { Allocator, FIELD, ROW_OPERATION, TABLES } from './memory-map.js';
import { type EquationShape, entryAt, hamiltonianParts, shapeOf } from './shape.js';
import { stageKernel } from './stage-kernel.js';
import type { GraphLayout, KernelRuntime, KernelTables, Views } from './tables.js';

export const NANOSECONDS_PER_REAL = 4;

export class DenseTables implements KernelTables {
  readonly end: number;
  readonly scratchBytes: number;
  readonly width = 1;
  readonly graphBytes = { node: 12, edge: 8, real: 0 };
  readonly chunkReals = Infinity;
  readonly writeFields?: KernelTables['writeFields'];
  readonly #equation: Equation;
  readonly #shape: EquationShape;
  readonly #operators: MatrixEntry[][];
  readonly #parts;
  readonly #termRows: Uint32Array;
  readonly #jumpRows: number[][];
  readonly #fields;

  constructor(equation: Equation) {
    const { dimension, terms, jumps } = equation;
    const shape = shapeOf(equation);
    this.#operators = equation.operators.map(
      (entries) =>
        shape.twoLevelPattern?.map((position) => entryAt(entries, position) ?? { ...position, re: 0, im: 0 }) ??
        entries,
    );
    this.#equation = equation;
    this.#shape = shape;
    this.#parts = shape.hamiltonian ?? hamiltonianParts(equation);
    const memory = new Allocator(TABLES + 16 * (shape.hamiltonian?.length ?? 0));
    const reserveRows = (entries: unknown[]) => memory.reserve(ROW_OPERATION.bytes * Math.max(1, entries.length), 16);
    this.#termRows = Uint32Array.from(terms, ({ operator }) => reserveRows(this.#operators[operator]));
    this.#jumpRows = jumps.map(({ operator }) => [0, 1].map(() => reserveRows(entriesOf(operator))));
    this.#fields = {
      hamiltonianRows: reserveRows(shape.hamiltonian ? [] : this.#parts),
      jumps: memory.reserve(8 * jumps.length + 4),
      dephasing: memory.reserve(8 * equation.dephasing.length),
    };
    this.end = memory.end;
    this.scratchBytes = (shape.jumps ? 32 : 16) * dimension ** 2;
    if (equation.drives.length > 0) this.writeFields = this.#writeHamiltonian;
  }

  costOf(): number {
    return NANOSECONDS_PER_REAL * nodeSize(this.#equation);
  }

  kernel(runtime: KernelRuntime) {
    const shape = { ...this.#shape, ...runtime };
    return { key: JSON.stringify(shape), text: () => stageKernel(shape) };
  }

  write(views: Views): void {
    const { terms, jumps, dephasing } = this.#equation;
    const { words, reals } = views;
    const fields = this.#fields;
    for (const [name, value] of Object.entries(fields)) words[FIELD[name as keyof typeof fields] / 4] = value;
    reals.set(dephasing, fields.dephasing / 8);
    terms.forEach(({ operator, re, im, shift }, k) => {
      this.#writeRows(views, this.#termRows[k], this.#operators[operator], re, im, shift);
    });
    jumps.forEach(({ operator, rate }, k) => {
      this.#writeRows(views, this.#jumpRows[k][0], entriesOf(operator), 1, 0, 0);
      this.#writeRows(views, this.#jumpRows[k][1], entriesOf(operator), rate / 2, 0, 0);
    });
    words.set([...this.#jumpRows.flat(), 0], fields.jumps / 4);
    this.#writeHamiltonian(views, []);
  }

  /** An edge is the offset of its source and the address of its row operations. */
  writeGraph(
    { words, reals }: Views,
    { memory, placement, first, end, edges, chunkStarts, offsets }: GraphLayout,
  ): number[] {
    const { damping, edgeStart, edgeSource, edgeTerm } = this.#equation;
    const termRows = this.#termRows;
    const reserve = (field: keyof typeof FIELD, bytes: number) => {
      words[FIELD[field] / 4] = memory.reserve(bytes);
      return words[FIELD[field] / 4];
    };
    const dampingAt = reserve('damping', 8 * (end - first)) / 8;
    const startAt = reserve('edgeStart', 4 * (end - first + 1)) / 4;
    const edgesAt = reserve('edges', 8 * edges) / 4;
    words[startAt] = 0;
    const { nodes, places } = placement;
    for (let place = first, at = startAt; place < end; place++, at++) {
      words[at + 1] = words[at] + edgeStart[nodes[place] + 1] - edgeStart[nodes[place]];
    }
    // In the order of the nodes, the equation is read once from end to end.
    for (let node = 0; node < places.length; node++) {
      const place = places[node];
      if (place < first || place >= end) continue;
      reals[dampingAt + place - first] = damping[node];
      let at = edgesAt + 2 * words[startAt + place - first];
      for (let edge = edgeStart[node], last = edgeStart[node + 1]; edge < last; edge++) {
        words[at++] = offsets[edgeSource[edge]];
        words[at++] = termRows[edgeTerm[edge]];
      }
    }
    return chunkStarts.map((place) => place - first);
  }

  /** H + Σ field · drive */
  #writeHamiltonian(views: Views, fields: number[]): void {
    const { hamiltonian, drives, dimension } = this.#equation;
    const entries = this.#parts.map(({ row, column, part }) => {
      const k = row * dimension + column;
      const value = fields.reduce((sum, field, d) => sum + field * drives[d][part][k], hamiltonian[part][k]);
      return { row, column, re: part === 're' ? value : 0, im: part === 'im' ? value : 0 };
    });
    if (!this.#shape.hamiltonian) {
      this.#writeRows(views, this.#fields.hamiltonianRows, entries, 1, 0, 0);
      return;
    }
    entries.forEach(({ re, im }, k) => {
      views.reals[TABLES / 8 + 2 * k] = im - this.#sign * re;
      views.reals[TABLES / 8 + 2 * k + 1] = im + this.#sign * re;
    });
  }

  get #sign(): number {
    return this.#shape.form === 'density' ? 1 : -1;
  }

  #writeRows(
    { words, reals }: Views,
    address: number,
    entries: MatrixEntry[],
    factorRe: number,
    factorIm: number,
    shift: number,
  ): void {
    const n = this.#shape.dimension;
    const rowBytes = this.#shape.form === 'density' ? 16 * n : 16;
    const listed = entries.length > 0 ? entries : [{ row: 0, column: 0, re: 0, im: 0 }];
    listed.forEach((entry, k) => {
      const at = address + k * ROW_OPERATION.bytes;
      const re = this.#sign * (factorRe * entry.re - factorIm * entry.im);
      const im = factorRe * entry.im + factorIm * entry.re;
      reals.set([-re, re], (at + ROW_OPERATION.re) / 8);
      reals.set([im, im], (at + ROW_OPERATION.im) / 8);
      words[(at + ROW_OPERATION.target) / 4] = entry.row * rowBytes;
      words[(at + ROW_OPERATION.sourceRow) / 4] = (entry.column - shift + n) % n;
      words[(at + ROW_OPERATION.shift) / 4] = shift;
      words[(at + ROW_OPERATION.more) / 4] = k + 1 < listed.length ? 1 : 0;
    });
  }
}
