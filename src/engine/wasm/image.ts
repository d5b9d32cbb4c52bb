// Lays an equation out in WebAssembly memory.
import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { entriesOf, type MatrixEntry } from '../../math/complex-matrix.js';
import { REGISTERS } from '../backend.js';
import { CACHE_LINE, FIELD, HAMILTONIAN, ROW_OPERATION } from './memory-map.js';
import type { Placement } from './placement.js';
import { entryAt, hamiltonianParts, type KernelShape } from './shape.js';

const PAGE = 4096;
/** Registers start this far apart within a page, so that their streams do not fall into the same cache sets. */
const REGISTER_STAGGER = 17 * CACHE_LINE;

export class EquationImage {
  readonly bytes: number;
  readonly registers: number[];
  readonly #equation: Equation;
  readonly #shape: KernelShape;
  readonly #operators: MatrixEntry[][];
  readonly #parts;
  readonly #at;

  constructor(equation: Equation, shape: KernelShape, members: number, threads: number) {
    const { dimension, nodes, terms, jumps } = equation;
    const operators = equation.operators.map(
      (entries) =>
        shape.twoLevelPattern?.map((position) => entryAt(entries, position) ?? { ...position, re: 0, im: 0 }) ??
        entries,
    );
    this.#operators = operators;
    this.#equation = equation;
    this.#shape = shape;
    this.#parts = shape.hamiltonian ?? hamiltonianParts(equation);
    let end = HAMILTONIAN + 16 * (shape.hamiltonian?.length ?? 0);
    const reserve = (bytes: number, alignment = CACHE_LINE) => {
      const start = Math.ceil(end / alignment) * alignment;
      end = start + bytes;
      return start;
    };
    const reserveRows = (entries: unknown[]) => reserve(ROW_OPERATION.bytes * Math.max(1, entries.length), 16);
    const scratchBytes = Math.ceil(((shape.jumps ? 32 : 16) * dimension ** 2) / PAGE) * PAGE;
    this.#at = {
      terms: terms.map(({ operator }) => reserveRows(operators[operator])),
      jumpRows: jumps.map(({ operator }) => [0, 1].map(() => reserveRows(entriesOf(operator)))),
      fields: {
        hamiltonianRows: reserveRows(shape.hamiltonian ? [] : this.#parts),
        jumps: reserve(8 * jumps.length + 4),
        dephasing: reserve(8 * dimension ** 2),
        damping: reserve(8 * nodes),
        edgeStart: reserve(4 * (nodes + 1)),
        edges: reserve(8 * equation.edgeSource.length),
        scratch: reserve(threads * scratchBytes, PAGE),
        scratchBytes,
        nodes,
      },
    };
    const registerBytes = 8 * members * nodes * nodeSize(equation);
    this.registers = Array.from(
      { length: REGISTERS },
      (_, k) => reserve(registerBytes + k * REGISTER_STAGGER, PAGE) + k * REGISTER_STAGGER,
    );
    // The kernel may load one real past the end of a register.
    this.bytes = end + 8;
  }

  write(buffer: ArrayBufferLike, placement: Placement): void {
    const { terms, jumps } = this.#equation;
    const { fields, jumpRows } = this.#at;
    const words = new Uint32Array(buffer);
    const reals = new Float64Array(buffer);
    for (const [name, value] of Object.entries(fields)) words[FIELD[name as keyof typeof fields] / 4] = value;
    reals.set(this.#equation.dephasing, fields.dephasing / 8);
    this.#writeGraph(words, reals, placement);
    const termAt = this.#at.terms;
    terms.forEach(({ operator, re, im, shift }, k) => {
      this.#writeRows(words, reals, termAt[k], this.#operators[operator], re, im, shift);
    });
    jumps.forEach(({ operator, rate }, k) => {
      this.#writeRows(words, reals, jumpRows[k][0], entriesOf(operator), 1, 0, 0);
      this.#writeRows(words, reals, jumpRows[k][1], entriesOf(operator), rate / 2, 0, 0);
    });
    words.set([...jumpRows.flat(), 0], fields.jumps / 4);
    this.writeHamiltonian(words, reals, []);
  }

  /** H + Σ field · drive */
  writeHamiltonian(words: Uint32Array, reals: Float64Array, fields: number[]): void {
    const { hamiltonian, drives, dimension } = this.#equation;
    const entries = this.#parts.map(({ row, column, part }) => {
      const k = row * dimension + column;
      const value = fields.reduce((sum, field, d) => sum + field * drives[d][part][k], hamiltonian[part][k]);
      return { row, column, re: part === 're' ? value : 0, im: part === 'im' ? value : 0 };
    });
    if (!this.#shape.hamiltonian) {
      this.#writeRows(words, reals, this.#at.fields.hamiltonianRows, entries, 1, 0, 0);
      return;
    }
    entries.forEach(({ re, im }, k) => {
      reals[HAMILTONIAN / 8 + 2 * k] = im - this.#sign * re;
      reals[HAMILTONIAN / 8 + 2 * k + 1] = im + this.#sign * re;
    });
  }

  #writeGraph(words: Uint32Array, reals: Float64Array, { nodes, places }: Placement): void {
    const { damping, edgeStart, edgeSource, edgeTerm } = this.#equation;
    const { fields, terms } = this.#at;
    const nodeBytes = 8 * nodeSize(this.#equation);
    const [dampingAt, startAt, edgesAt] = [fields.damping / 8, fields.edgeStart / 4, fields.edges / 4];
    words[startAt] = 0;
    for (let place = 0, written = 0; place < nodes.length; place++) {
      const node = nodes[place];
      reals[dampingAt + place] = damping[node];
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++, written++) {
        words[edgesAt + 2 * written] = places[edgeSource[edge]] * nodeBytes;
        words[edgesAt + 2 * written + 1] = terms[edgeTerm[edge]];
      }
      words[startAt + place + 1] = written;
    }
  }

  get #sign(): number {
    return this.#shape.form === 'density' ? 1 : -1;
  }

  #writeRows(
    words: Uint32Array,
    reals: Float64Array,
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
