import { TooLargeError } from '../../errors.js';
import type { AnyEquation } from '../../hierarchy/blocks.js';
import { nodeSize } from '../../hierarchy/equation.js';
import type { Backend, Batch, Instruction, Readings, Stage } from '../backend.js';
import { describeBytes, WASM_BYTES } from '../footprint.js';
import { Pacer } from '../pacing.js';
import type { Platform } from '../platform.js';
import { HostBlocks } from './host-blocks.js';
import { EquationImage } from './image.js';
import { FIELD, MOST_THREADS } from './memory-map.js';
import { compileModule, hasFusedMultiplyAdd, MOST_PAGES } from './module.js';
import { Placement } from './placement.js';
import { shapeOf } from './shape.js';
import { stageKernel } from './stage-kernel.js';
import { Team } from './team.js';

const WASM_PAGE = 65_536;
/** The reals in a chunk: some tens of microseconds of work. */
const CHUNK_REALS = 4096;
/** Below this many reals for each thread, waking it costs more than it gives. */
const REALS_PER_THREAD = 8192;

interface Loaded {
  image: EquationImage;
  placement: Placement;
  batch: Batch;
  /** The reals in a node, and in one member's state. */
  size: number;
  memberReals: number;
  driven: boolean;
}

/** The double-precision backend: WebAssembly SIMD, generated for the equation, on threads over shared memory. */
export class WasmBackend implements Backend {
  readonly name = 'cpu';
  readonly precision = 'double';
  readonly #processor: string;
  readonly #threads: number;
  readonly #runtime: { fused: boolean; shared: boolean };
  readonly #memory: WebAssembly.Memory;
  readonly #team: Team;
  readonly #modules = new Map<string, WebAssembly.Module>();
  readonly #pacer = new Pacer();
  #words = new Uint32Array();
  #reals = new Float64Array();
  #loaded: Loaded | undefined;
  #blocks: HostBlocks | undefined;
  #lanes = 1;

  constructor(platform: Platform, threads = platform.threads) {
    this.#processor = platform.processor;
    this.#threads = platform.threads > 1 ? Math.min(threads, MOST_THREADS) : 1;
    this.#runtime = { fused: hasFusedMultiplyAdd(), shared: this.#threads > 1 };
    this.#memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: this.#runtime.shared });
    this.#team = new Team(platform, this.#memory);
  }

  get device(): string {
    return `${this.#processor}, ${this.#lanes} ${this.#lanes === 1 ? 'thread' : 'threads'}`;
  }

  /** Starts the threads that a state of this many reals will use, so that they boot while the tables are built. */
  expect(reals: number): void {
    this.#team.startThreads(this.#lanesFor(reals));
  }

  async load(equation: AnyEquation, batch: Batch): Promise<void> {
    this.#blocks = equation.form === 'blocks' ? new HostBlocks(equation, batch) : undefined;
    if (equation.form === 'blocks') return;
    const shape = shapeOf(equation, this.#runtime);
    const key = JSON.stringify(shape);
    const size = nodeSize(equation);
    const compiling = this.#modules.get(key) ?? compileModule(stageKernel(shape), 8 * size, shape.shared);
    const image = new EquationImage(equation, shape, batch.members, this.#threads);
    this.#grow(image.bytes);
    const placement = new Placement(equation.nodes, equation.levels);
    image.write(this.#memory.buffer, placement);
    const module = await compiling;
    this.#modules.set(key, module);
    await this.#team.use(module);

    const chunkNodes = Math.ceil(CHUNK_REALS / size);
    const chunksPerMember = Math.ceil(equation.nodes / chunkNodes);
    this.#words[FIELD.chunkNodes / 4] = chunkNodes;
    this.#words[FIELD.chunksPerMember / 4] = chunksPerMember;
    this.#lanes = this.#lanesFor(batch.members * equation.nodes * size);
    this.#team.divide(batch.members * chunksPerMember, this.#lanes);
    this.#loaded = {
      image,
      placement,
      batch,
      size,
      memberReals: equation.nodes * size,
      driven: equation.drives.length > 0,
    };
  }

  async write(register: number, member: number, values: Float64Array): Promise<void> {
    if (this.#blocks) return this.#blocks.registers[register][member].fill(0).set(values);
    const { placement, size } = this.#current;
    placement.scatter(values, this.#state(register, member), size);
  }

  async read(register: number, member: number): Promise<Float64Array> {
    if (this.#blocks) return this.#blocks.registers[register][member].slice();
    const { placement, size } = this.#current;
    return placement.gather(this.#state(register, member), size);
  }

  async execute(program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    const readings: Readings = { records: [], magnitudes: [] };
    for (const instruction of program) {
      if (instruction.op === 'stage' && this.#blocks) this.#blocks.stage(instruction);
      else if (instruction.op === 'stage') this.#stage(instruction);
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

  #lanesFor(reals: number): number {
    return Math.max(1, Math.min(this.#threads, Math.floor(reals / REALS_PER_THREAD)));
  }

  get #current() {
    if (!this.#loaded) throw new Error('No equation is loaded.');
    return this.#loaded;
  }

  #grow(bytes: number): void {
    const refuse = (limit: string) =>
      new TooLargeError(
        'hierarchy',
        `it needs ${describeBytes(bytes)}, ${limit}`,
        'Lower the depth, or use the webgpu backend',
      );
    if (bytes > WASM_BYTES) throw refuse(`and WebAssembly can address ${describeBytes(WASM_BYTES)}`);
    const missing = Math.ceil((bytes - this.#memory.buffer.byteLength) / WASM_PAGE);
    try {
      if (missing > 0) this.#memory.grow(missing);
    } catch {
      throw refuse(`and the system would not give more than ${describeBytes(this.#memory.buffer.byteLength)}`);
    }
    this.#words = new Uint32Array(this.#memory.buffer);
    this.#reals = new Float64Array(this.#memory.buffer);
  }

  #state(register: number, member: number): Float64Array {
    const { image, memberReals } = this.#current;
    const start = image.registers[register] / 8 + member * memberReals;
    return this.#reals.subarray(start, start + memberReals);
  }

  #stage({ input, output, base, scale, shift, baseWeight, sum, fields }: Stage): void {
    const { image, driven } = this.#current;
    const { registers } = image;
    const [words, reals] = [this.#words, this.#reals];
    if (driven) image.writeHamiltonian(words, reals, fields ?? []);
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
    this.#team.pass();
  }

  #measure(register: number): number {
    if (this.#blocks) return this.#blocks.measure(register);
    this.#words[FIELD.input / 4] = this.#current.image.registers[register];
    this.#words[FIELD.measuring / 4] = 1;
    return this.#team.pass();
  }

  #record(register: number): Float64Array {
    if (this.#blocks) return this.#blocks.record(register);
    const { image, placement, batch, size, memberReals } = this.#current;
    const record = new Float64Array(batch.members * batch.probes.length * size);
    let at = 0;
    for (let member = 0; member < batch.members; member++) {
      for (const probe of batch.probes) {
        const start = image.registers[register] / 8 + member * memberReals + placement.places[probe] * size;
        for (let k = 0; k < size; k++) record[at++] = this.#reals[start + k];
      }
    }
    return record;
  }
}
