import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { type Batch, type Instruction, REGISTERS, type Readings, type Stage } from '../backend.js';
import type { Resident } from '../gpu/driver.js';
import { countLinks, linksOf } from '../gpu/links.js';
import { Pace } from '../gpu/pace.js';
import { tablesOf } from '../gpu/tables.js';
import type { Context } from './context.js';
import type { Compiler, Programs } from './programs.js';
import { type Texture, Textures } from './textures.js';

/** Rows of readings gathered between two read-backs. */
const READINGS_ROWS = 256;
/** Draws between two fences. */
const MOST_DRAWS = 1024;

interface Expected {
  op: 'record' | 'measure';
  firstRow: number;
  rows: number;
}

/** An equation and its registers in textures. */
export class WebGlResident implements Resident {
  readonly #context: Context;
  readonly #programs: Programs;
  readonly #textures: Textures;
  readonly #shape: { nodes: number; nodeSize: number; elements: number; probes: number; recordSize: number };
  readonly #cost: number;
  readonly #tables: Record<string, Texture>;
  readonly #probes: Texture;
  readonly #readings: Texture;
  readonly #registers: Texture[];
  /** Every draw goes here, and this then changes places with the register that was meant. */
  #spare: Texture;
  readonly #pace = new Pace();

  constructor(context: Context, compiler: Compiler, equation: Equation, { members, probes }: Batch) {
    const { nodes, dimension } = equation;
    const size = nodeSize(equation);
    const tables = tablesOf(equation);
    const elements = members * nodes * size;
    const recordSize = members * probes.length * size;
    const all = { first: 0, count: nodes };
    const links = countLinks(equation, tables.termRows, all, all);
    const lengths = [
      elements,
      recordSize,
      links,
      nodes * dimension + 1,
      tables.entries.length / 4,
      tables.matrices.length,
    ];
    const neededBytes = 4 * ((REGISTERS + 1) * elements + 2 * links + nodes * (dimension + 1) + tables.entries.length);
    this.#context = context;
    this.#shape = { nodes, nodeSize: size, elements, probes: probes.length, recordSize };
    this.#cost = tables.cost;
    this.#programs = compiler.programs(tables.variant);
    const textures = new Textures(context, Math.max(...lengths), neededBytes);
    this.#textures = textures;
    try {
      this.#registers = Array.from({ length: REGISTERS }, () => textures.reals(elements));
      this.#spare = textures.reals(elements);
      const { starts, pairs } = linksOf(equation, tables.termRows, all, all);
      this.#tables = {
        matrices: textures.reals(tables.matrices),
        damping: textures.reals(new Float32Array(equation.damping)),
        entries: textures.integers(tables.entries, 4),
        rows: textures.integers(starts, 1),
        links: textures.integers(pairs, 2),
      };
      this.#probes = textures.integers(new Uint32Array(probes), 1);
      this.#readings = textures.reals(Math.max(recordSize, READINGS_ROWS * textures.width));
    } catch (error) {
      textures.release();
      throw error;
    }
  }

  async write(register: number, member: number, values: Float64Array, first?: number): Promise<void> {
    const length = this.#shape.nodes * this.#shape.nodeSize;
    const padded = new Float32Array(first === undefined ? length : Math.min(values.length, length - first));
    padded.set(values.subarray(0, padded.length));
    this.#textures.write(this.#registers[register], member * length + (first ?? 0), padded);
    this.#context.check();
  }

  async read(register: number, member: number, first = 0, count = Infinity): Promise<Float64Array> {
    const length = this.#shape.nodes * this.#shape.nodeSize;
    return this.#textures.read(this.#registers[register], member * length + first, Math.min(count, length - first));
  }

  /** Keeps two batches of draws in flight, and stops for the readings only when their texture is full. */
  async execute(program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    const readings: Readings = { records: [], magnitudes: [] };
    const expected: Expected[] = [];
    let batch = { work: 0, draws: 0 };
    let previous: Promise<void> | undefined;
    const send = async () => {
      const { work } = batch;
      const sent = performance.now();
      const current = this.#context.finished().then(() => this.#pace.finished(work, performance.now() - sent));
      // A failure is thrown when its turn comes.
      current.catch(() => {});
      await previous;
      [previous, batch] = [current, { work: 0, draws: 0 }];
      signal?.throwIfAborted();
    };
    const collect = async () => {
      await send();
      await previous;
      this.#collect(expected.splice(0), readings);
    };

    signal?.throwIfAborted();
    for (const instruction of program) {
      if (instruction.op === 'stage') {
        for (const work of this.#stage(instruction)) {
          batch = { work: batch.work + work, draws: batch.draws + 1 };
          if (batch.work + work > this.#pace.budget || batch.draws >= MOST_DRAWS) await send();
        }
        continue;
      }
      const rows = instruction.op === 'record' ? this.#textures.rowsFor(this.#shape.recordSize) : 1;
      if (rowsUsed(expected) + rows > this.#readings.rows) await collect();
      const place = { op: instruction.op, firstRow: rowsUsed(expected), rows };
      this.#report(place, this.#registers[instruction.register]);
      expected.push(place);
    }
    await collect();
    signal?.throwIfAborted();
    return readings;
  }

  release(): void {
    for (const program of Object.values(this.#programs)) program.detach();
    this.#textures.release();
  }

  /** Draws a stage in slices that each fit the pace, and yields the work of each. */
  *#stage({ input, output, base, scale, shift, baseWeight, sum, fields = [] }: Stage): Generator<number> {
    const { elements, nodes } = this.#shape;
    const registers = this.#registers;
    const workPerRow = this.#textures.width * this.#cost;
    for (let first = 0; first < this.#spare.rows; ) {
      const count = Math.min(this.#spare.rows - first, Math.ceil(this.#pace.budget / workPerRow));
      this.#programs.stage.draw({
        target: this.#spare,
        rows: { first, count },
        textures: { state: registers[input], base: registers[base], ...this.#tables },
        values: [elements, nodes, scale, shift, baseWeight],
        fields: [1, ...fields],
      });
      first += count;
      yield count * workPerRow;
    }
    [registers[output], this.#spare] = [this.#spare, registers[output]];
    if (!sum) return;
    this.#programs.sum.draw({
      target: this.#spare,
      textures: { previous: registers[sum.register], stageInput: registers[input], stageOutput: registers[output] },
      values: [sum.keep, sum.input, sum.output],
    });
    [registers[sum.register], this.#spare] = [this.#spare, registers[sum.register]];
  }

  #report({ op, firstRow, rows }: Expected, state: Texture): void {
    const { elements, nodes, nodeSize, probes, recordSize } = this.#shape;
    this.#programs[op].draw({
      target: this.#readings,
      firstRow,
      rows: { first: firstRow, count: rows },
      textures: { state, probes: this.#probes },
      values: op === 'record' ? [recordSize, nodes, nodeSize, probes] : [elements, this.#textures.width],
    });
  }

  #collect(expected: Expected[], { records, magnitudes }: Readings): void {
    const { width } = this.#textures;
    const values = this.#textures.read(this.#readings, 0, rowsUsed(expected) * width);
    for (const { op, firstRow } of expected) {
      const first = firstRow * width;
      if (op === 'record') records.push(values.slice(first, first + this.#shape.recordSize));
      else magnitudes.push(values.subarray(first, first + width).reduce((most, value) => Math.max(most, value)));
    }
  }
}

function rowsUsed(expected: Expected[]): number {
  const last = expected.at(-1);
  return last ? last.firstRow + last.rows : 0;
}
