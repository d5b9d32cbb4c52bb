// Lays one share of an equation and its states out in a WebAssembly memory.

import { type AnyEquation, nodeOffset } from '../../hierarchy/blocks.js';
import { REGISTERS, type Stage } from '../backend.js';
import { chunksOf } from './chunks.js';
import { Allocator, CACHE_LINE, COPY, FIELD, PASS } from './memory-map.js';
import { copyBytesOf, graphBytesOf, type Share } from './partition.js';
import type { Placement } from './placement.js';
import type { KernelTables, Views } from './tables.js';

const PAGE = 4096;
/** Registers start this far apart within a page, so that their streams do not fall into the same cache sets. */
const REGISTER_STAGGER = 17 * CACHE_LINE;

const inPages = (bytes: number) => Math.ceil(bytes / PAGE) * PAGE;

/** The bytes of a piece that do not depend on its share, with what alignment may waste. */
export function overheadOf(tables: KernelTables, threads: number): number {
  return tables.end + threads * inPages(tables.scratchBytes) + (2 * REGISTERS + 3) * PAGE;
}

export class Piece {
  readonly share: Share;
  readonly bytes: number;
  readonly haloBytes: number;
  /** The reals of a member's state that it holds, in the order of their places. */
  readonly firstReal: number;
  readonly endReal: number;
  /** Of one stage on one thread, roughly. */
  readonly nanoseconds: number;
  readonly chunks: number;
  /** Of the pass that fills its halo. */
  copyChunks = 0;
  views: Views = { words: new Uint32Array(), reals: new Float64Array() };
  readonly #tables: KernelTables;
  readonly #registers: number[];
  readonly #halo: number;
  readonly #graph: number;
  readonly #edges: number;
  readonly #chunkStarts: number[];
  readonly #fields;

  constructor(equation: AnyEquation, placement: Placement, tables: KernelTables, share: Share, threads: number) {
    const { first, end, tiles, halo } = share;
    this.share = share;
    this.#tables = tables;
    this.firstReal = nodeOffset(equation, first);
    this.endReal = nodeOffset(equation, end);
    const { starts, nanoseconds, edges } = chunksOf(equation, placement, tables, share);
    this.#chunkStarts = starts;
    this.chunks = tiles * (starts.length - 1);
    this.nanoseconds = tiles * nanoseconds;
    const haloReals =
      tables.width *
      halo.reduce((sum, place) => sum + nodeOffset(equation, place + 1) - nodeOffset(equation, place), 0);

    const memory = new Allocator(tables.end);
    const memberBytes = 8 * tables.width * (this.endReal - this.firstReal);
    this.#edges = edges;
    // Aligning a few tables wastes less than a page.
    this.#graph = memory.reserve(graphBytesOf(tables, end - first, edges, this.endReal - this.firstReal) + PAGE);
    this.#fields = {
      copies: memory.reserve(Math.ceil(copyBytesOf(halo.length, haloReals))),
      scratch: memory.reserve(threads * inPages(tables.scratchBytes), PAGE),
      scratchBytes: inPages(tables.scratchBytes),
      chunksPerMember: starts.length - 1,
      memberBytes,
    };
    this.haloBytes = 8 * haloReals;
    this.#halo = memory.reserve(this.haloBytes);
    this.#registers = Array.from(
      { length: REGISTERS },
      (_, k) => memory.reserve(tiles * memberBytes + k * REGISTER_STAGGER, PAGE) + k * REGISTER_STAGGER,
    );
    // The kernel may load one real past the end of a register.
    this.bytes = memory.end + 8;
  }

  write(buffer: ArrayBufferLike, equation: AnyEquation, placement: Placement): void {
    const [words, reals] = [new Uint32Array(buffer), new Float64Array(buffer)];
    const fields = this.#fields;
    this.views = { words, reals };
    for (const [name, value] of Object.entries(fields)) words[FIELD[name as keyof typeof fields] / 4] = value;
    words[FIELD.halo / 4] = this.#halo - fields.memberBytes;
    reals.fill(0, fields.scratch / 8, this.#halo / 8);
    this.#tables.write(this.views);
    this.#writeGraph(equation, placement);
  }

  /** The index in `views.reals` of a tile of a register. */
  tileAt(register: number, tile: number): number {
    return (this.#registers[register] + (tile - this.share.firstTile) * this.#fields.memberBytes) / 8;
  }

  /** Lists the copies that fill the halo from `pieces`, which are all those of the batch. */
  writeCopies(equation: AnyEquation, pieces: Piece[]): void {
    const { words } = this.views;
    const { halo, firstTile } = this.share;
    const { width } = this.#tables;
    let at = this.#fields.copies;
    let owner = pieces.findIndex(({ share }) => share.firstTile === firstTile);
    for (let first = 0, end = 1, to = this.#halo / 8; first < halo.length; first = end++) {
      while (halo[first] >= pieces[owner].share.end) owner++;
      const source = pieces[owner];
      while (halo[end] === halo[end - 1] + 1 && halo[end] < source.share.end) end++;
      const last = width * (nodeOffset(equation, halo[end - 1] + 1) - source.firstReal);
      for (let from = width * (nodeOffset(equation, halo[first]) - source.firstReal); from < last; at += COPY.bytes) {
        const length = Math.min(COPY.mostReals, last - from);
        words[(at + COPY.piece) / 4] = owner;
        words[(at + COPY.to) / 4] = to;
        words[(at + COPY.length) / 4] = length;
        for (let k = 0; k < REGISTERS; k++) words[(at + COPY.from) / 4 + k] = source.tileAt(k, firstTile) + from;
        from += length;
        to += length;
      }
    }
    words[FIELD.copiesEnd / 4] = at;
    this.copyChunks = Math.ceil((at - this.#fields.copies) / (COPY.perChunk * COPY.bytes));
  }

  describeCopy(register: number): void {
    this.views.words[FIELD.copiedRegister / 4] = register;
    this.views.words[FIELD.pass / 4] = PASS.copy;
  }

  describeStage({ input, output, base, scale, shift, baseWeight, sum, fields }: Stage): void {
    const registers = this.#registers;
    const { words, reals } = this.views;
    this.#tables.writeFields?.(this.views, fields ?? []);
    reals[FIELD.scale / 8] = scale;
    reals[FIELD.shift / 8] = shift;
    reals[FIELD.baseWeight / 8] = baseWeight;
    words[FIELD.input / 4] = registers[input];
    words[FIELD.output / 4] = registers[output];
    // A register of weight 0 may hold NaN, so the input is read in its place.
    words[FIELD.base / 4] = registers[baseWeight === 0 ? input : base];
    words[FIELD.sum / 4] = sum ? registers[sum.register] : 0;
    if (sum) {
      words[FIELD.sumSource / 4] = registers[sum.keep === 0 ? input : sum.register];
      reals[FIELD.sumKeep / 8] = sum.keep;
      reals[FIELD.sumInput / 8] = sum.input;
      reals[FIELD.sumOutput / 8] = sum.output;
    }
    words[FIELD.pass / 4] = PASS.stage;
  }

  describeMeasurement(register: number): void {
    this.views.words[FIELD.input / 4] = this.#registers[register];
    this.views.words[FIELD.pass / 4] = PASS.measure;
  }

  #writeGraph(equation: AnyEquation, placement: Placement): void {
    const { nodes, places } = placement;
    const { words } = this.views;
    const { first, end, halo } = this.share;
    const { width } = this.#tables;
    const offsetAt = (place: number) => 8 * width * (nodeOffset(equation, place) - this.firstReal);
    const offsets = new Uint32Array(places.length);
    for (let place = first; place < end; place++) offsets[nodes[place]] = offsetAt(place);
    let copied = this.#fields.memberBytes;
    for (const place of halo) {
      offsets[nodes[place]] = copied;
      copied += offsetAt(place + 1) - offsetAt(place);
    }
    const memory = new Allocator(this.#graph);
    const graph = { memory, placement, first, end, edges: this.#edges, chunkStarts: this.#chunkStarts, offsets };
    const entries = this.#tables.writeGraph(this.views, graph);
    const table = memory.reserve(8 * entries.length);
    words[FIELD.chunks / 4] = table;
    entries.forEach((entry, chunk) => {
      words[table / 4 + 2 * chunk] = entry;
      words[table / 4 + 2 * chunk + 1] = offsetAt(this.#chunkStarts[chunk]);
    });
  }
}
