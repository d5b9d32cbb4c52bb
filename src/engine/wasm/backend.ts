import { TooLargeError } from '../../errors.js';
import { type AnyEquation, nodeOffset, probedSize, stateSize } from '../../hierarchy/blocks.js';
import { Recent } from '../../math/recent.js';
import { type Backend, type Batch, type Instruction, REGISTERS, type Readings, type Stage } from '../backend.js';
import { describeBytes } from '../footprint.js';
import { Pacer } from '../pacing.js';
import type { Platform } from '../platform.js';
import { BlockTables, MOST_WIDTH } from './block-tables.js';
import { DenseTables, NANOSECONDS_PER_REAL } from './dense-tables.js';
import { Memories } from './memories.js';
import { MOST_THREADS } from './memory-map.js';
import { compileModule, usesFusedMultiplyAdd } from './module.js';
import { partition } from './partition.js';
import { overheadOf, Piece } from './piece.js';
import { Placement } from './placement.js';
import { Registers } from './registers.js';
import type { KernelTables } from './tables.js';
import { Team } from './team.js';

/** With less work than this in a stage, waking a thread costs more than it gives. */
const NANOSECONDS_PER_THREAD = 32_768;
/** A platform keeps a fifth of its memory back, and halos may take some of that. */
const MEMORY_MARGIN = 1.15;

interface Loaded {
  pieces: Piece[];
  registers: Registers;
  members: number;
  /** The reals in one member's state. */
  reals: number;
  /** The first real of each probed node, and its length; and their sum. */
  probes: [number, number][];
  probedReals: number;
}

/** Compiled kernels outlive their backend: a small job takes longer to compile than to run. */
const MODULES = new Recent<Promise<WebAssembly.Module>>(32);

/** The double-precision backend: WebAssembly SIMD, generated for the equation, on threads over shared memory. */
export class WasmBackend implements Backend {
  readonly name = 'cpu';
  readonly precision = 'double';
  readonly #platform: Platform;
  readonly #threads: number;
  readonly #memories: Memories;
  readonly #team: Team;
  readonly #pacer = new Pacer();
  #loaded: Loaded | undefined;
  #lanes = 1;

  constructor(platform: Platform, threads = platform.threads) {
    this.#platform = platform;
    this.#threads = platform.threads > 1 ? Math.min(threads, MOST_THREADS) : 1;
    this.#memories = new Memories(this.#threads > 1, platform.pieceBytes);
    this.#team = new Team(platform);
  }

  get device(): string {
    return `${this.#platform.processor}, ${this.#lanes} ${this.#lanes === 1 ? 'thread' : 'threads'}`;
  }

  /** Starts the threads that a state of this many reals will use, so that they boot while the tables are built. */
  expect(reals: number): void {
    this.#team.startThreads(this.#lanesFor(NANOSECONDS_PER_REAL * reals));
  }

  async load(equation: AnyEquation, { members, probes }: Batch): Promise<void> {
    this.#loaded = undefined;
    const placement = new Placement(equation);
    const { tables, pieces } = this.#divide(equation, placement, members);
    this.#lanes = this.#lanesFor(Math.max(...pieces.map(({ nanoseconds }) => nanoseconds)));
    this.#team.startThreads(this.#lanes);
    const halo = pieces.some(({ share }) => share.halo.length > 0);
    const fused = usesFusedMultiplyAdd(
      this.#platform,
      pieces.reduce((sum, { nanoseconds }) => sum + nanoseconds, 0),
    );
    const { key, text } = tables.kernel({ fused, halo });
    const compiling = MODULES.get(`${this.#memories.shared} ${key}`, () =>
      compileModule(text(), this.#memories.shared),
    );

    const memories = this.#memoriesFor(pieces);
    for (const [index, piece] of pieces.entries()) piece.write(memories[index].buffer, equation, placement);
    for (const piece of pieces) piece.writeCopies(equation, pieces);
    const registers = new Registers(pieces, placement, tables.width);
    // The members that fill the last tile are measured with the rest.
    for (let spare = members; spare % tables.width > 0; spare++) {
      for (let register = 0; register < REGISTERS; register++) registers.clear(register, spare);
    }
    const module = await compiling;
    await this.#team.use(module, memories, this.#lanes);
    this.#loaded = {
      pieces,
      registers,
      members,
      reals: stateSize(equation),
      probes: probes.map((node) => [nodeOffset(equation, node), probedSize(equation, [node])]),
      probedReals: probedSize(equation, probes),
    };
  }

  async write(register: number, member: number, values: Float64Array, first?: number): Promise<void> {
    const { registers, reals } = this.#current;
    this.#checkRange(first ?? 0, values.length);
    if (first === undefined && values.length < reals) registers.clear(register, member);
    registers.copy('write', register, member, first ?? 0, values.length, values);
  }

  async read(register: number, member: number, first = 0, count = this.#current.reals - first): Promise<Float64Array> {
    this.#checkRange(first, count);
    const values = new Float64Array(count);
    this.#current.registers.copy('read', register, member, first, count, values);
    return values;
  }

  async execute(program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    const readings: Readings = { records: [], magnitudes: [] };
    for (const instruction of program) {
      if (instruction.op === 'stage') this.#stage(instruction);
      else if (instruction.op === 'record') readings.records.push(this.#record(instruction.register));
      else readings.magnitudes.push(this.#measure(instruction.register));
      if (instruction.op === 'stage' && this.#pacer.due) {
        await this.#pacer.pause();
        signal?.throwIfAborted();
      }
    }
    return readings;
  }

  async dispose(): Promise<void> {
    await this.#team.stop();
  }

  #lanesFor(nanoseconds: number): number {
    return Math.max(1, Math.min(this.#threads, Math.floor(nanoseconds / NANOSECONDS_PER_THREAD)));
  }

  get #current() {
    if (!this.#loaded) throw new Error('No equation is loaded.');
    return this.#loaded;
  }

  #checkRange(first: number, count: number): void {
    const { reals } = this.#current;
    if (first + count > reals)
      throw new RangeError(`Reals ${first} to ${first + count} are not in a state of ${reals}.`);
  }

  #divide(equation: AnyEquation, placement: Placement, members: number): { tables: KernelTables; pieces: Piece[] } {
    const { capacity } = this.#memories;
    // Members are interleaved only as far as a tile of them takes half a piece.
    const widest = Math.max(1, Math.min(MOST_WIDTH, Math.floor(capacity / (2 * REGISTERS * 8 * stateSize(equation)))));
    const width = Math.ceil(members / Math.ceil(members / widest));
    const tables = equation.form === 'blocks' ? new BlockTables(equation, width) : new DenseTables(equation);
    const room = capacity - overheadOf(tables, this.#threads);
    const shares = partition(equation, placement, tables, Math.ceil(members / tables.width), room);
    if (!shares) {
      throw tooLarge(
        `one ADO with its neighbours and operators needs more than the ${describeBytes(capacity)} of a WebAssembly memory`,
      );
    }
    return { tables, pieces: shares.map((share) => new Piece(equation, placement, tables, share, this.#threads)) };
  }

  #memoriesFor(pieces: Piece[]): WebAssembly.Memory[] {
    const bytes = pieces.reduce((sum, piece) => sum + piece.bytes, 0);
    const halos = pieces.reduce((sum, piece) => sum + piece.haloBytes, 0);
    // The rest was checked before the hierarchy was built, against a budget that may be above the platform's guess.
    const { memory } = this.#platform;
    if (bytes - halos <= memory && bytes > MEMORY_MARGIN * memory) {
      throw tooLarge(
        `cut into pieces it needs ${describeBytes(bytes)}, more than the ${describeBytes(memory)} that this machine can spare`,
      );
    }
    const memories = this.#memories.take(pieces.map((piece) => piece.bytes));
    if (!memories) throw tooLarge(`it needs ${describeBytes(bytes)}, and the system would not give that much`);
    return memories;
  }

  #stage(stage: Stage): void {
    this.#current.pieces.forEach((piece, index) => {
      if (piece.copyChunks > 0) {
        piece.describeCopy(stage.input);
        this.#team.pass(index, piece.copyChunks);
      }
      piece.describeStage(stage);
      this.#team.pass(index, piece.chunks);
    });
  }

  #measure(register: number): number {
    return this.#current.pieces.reduce((largest, piece, index) => {
      piece.describeMeasurement(register);
      return Math.max(largest, this.#team.pass(index, piece.chunks));
    }, 0);
  }

  #record(register: number): Float64Array {
    const { registers, members, probes, probedReals } = this.#current;
    const record = new Float64Array(members * probedReals);
    for (let member = 0, at = 0; member < members; member++) {
      for (const [first, count] of probes) {
        registers.copy('read', register, member, first, count, record, at);
        at += count;
      }
    }
    return record;
  }
}

function tooLarge(problem: string): TooLargeError {
  return new TooLargeError('hierarchy', problem, 'Lower the depth, or thin the hierarchy');
}
