// Lays one share of an equation and its states out in a WebAssembly memory.
import { type AnyEquation, nodeOffset } from '../../hierarchy/blocks.js';
import { REGISTERS, type Stage } from '../backend.js';
import { Allocator, CACHE_LINE, FIELD } from './memory-map.js';
import { graphBytesOf, type Share } from './partition.js';
import type { Placement } from './placement.js';
import type { KernelTables, Views } from './tables.js';

const PAGE = 4096;
/** Registers start this far apart within a page, so that their streams do not fall into the same cache sets. */
const REGISTER_STAGGER = 17 * CACHE_LINE;
/** The work in a chunk, which one thread claims at a time. */
const CHUNK_NANOSECONDS = 16_000;
/** A thread's ticket counts its chunks in 20 bits. */
const MOST_CHUNKS = 2 ** 19;

const inPages = (bytes: number) => Math.ceil(bytes / PAGE) * PAGE;

/** The bytes of a piece that do not depend on its share, with what alignment may waste. */
export function overheadOf(tables: KernelTables, threads: number): number {
  return tables.end + threads * inPages(tables.scratchBytes) + (2 * REGISTERS + 3) * PAGE;
}

export class Piece {
  readonly share: Share;
  readonly bytes: number;
  /** The reals of a member's state that it holds, in the order of their places. */
  readonly firstReal: number;
  readonly endReal: number;
  /** Of one stage on one thread, roughly. */
  readonly nanoseconds: number;
  readonly chunks: number;
  /** The halo as runs: the first real of each in a member's state, and its length. */
  readonly haloRuns: number[] = [];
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
    let haloReals = 0;
    halo.forEach((place, k) => {
      const length = nodeOffset(equation, place + 1) - nodeOffset(equation, place);
      if (halo[k - 1] === place - 1) this.haloRuns[this.haloRuns.length - 1] += length;
      else this.haloRuns.push(nodeOffset(equation, place), length);
      haloReals += length;
    });

    const memory = new Allocator(tables.end);
    const memberBytes = 8 * tables.width * (this.endReal - this.firstReal);
    this.#edges = edges;
    // Aligning a few tables wastes less than a page.
    this.#graph = memory.reserve(graphBytesOf(tables, end - first, edges, this.endReal - this.firstReal) + PAGE);
    this.#fields = {
      scratch: memory.reserve(threads * inPages(tables.scratchBytes), PAGE),
      scratchBytes: inPages(tables.scratchBytes),
      chunksPerMember: starts.length - 1,
      memberBytes,
    };
    this.#halo = memory.reserve(8 * tables.width * haloReals);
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

  get haloAt(): number {
    return this.#halo / 8;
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
    words[FIELD.measuring / 4] = 0;
  }

  describeMeasurement(register: number): void {
    this.views.words[FIELD.input / 4] = this.#registers[register];
    this.views.words[FIELD.measuring / 4] = 1;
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

/** The first place of each chunk and the end of the last. No chunk is without reals. */
function chunksOf(equation: AnyEquation, { nodes }: Placement, tables: KernelTables, { first, end, tiles }: Share) {
  const { edgeStart } = equation;
  const endReal = nodeOffset(equation, end);
  const leastReals = Math.max(1, (tiles * (endReal - nodeOffset(equation, first))) / MOST_CHUNKS);
  const starts = [first];
  let [nanoseconds, closed, edges, reals] = [0, 0, 0, 0];
  for (let place = first; place < end; place++) {
    const node = nodes[place];
    const size = nodeOffset(equation, place + 1) - nodeOffset(equation, place);
    edges += edgeStart[node + 1] - edgeStart[node];
    reals += size;
    nanoseconds += tables.costOf(node);
    const full = reals >= tables.chunkReals || (nanoseconds - closed >= CHUNK_NANOSECONDS && reals >= leastReals);
    if (!full || nodeOffset(equation, place + 1) === endReal) continue;
    starts.push(place + 1);
    [closed, reals] = [nanoseconds, 0];
  }
  if (reals > 0) starts.push(end);
  return { starts, nanoseconds, edges };
}
