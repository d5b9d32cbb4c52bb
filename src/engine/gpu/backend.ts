import { DeviceLostError } from '../../errors.js';
import type { AnyEquation } from '../../hierarchy/blocks.js';
import type { Backend, BackendName, Batch, Instruction, Readings } from '../backend.js';
import { Audit } from './audit.js';
import type { Driver, Resident } from './driver.js';
import { chooseKernel } from './tuner.js';

/** A driver takes a few seconds to come back from a reset. */
const REOPEN_DELAYS_MS = [0, 500, 1500, 3000];

export interface GpuOptions {
  allowSoftware: boolean;
  /** Opens a backend against which each kernel is tried before its first use. */
  reference?: () => Backend;
  /** An audit that several backends share, in place of one of its own. */
  audit?: Audit;
}

/** What the two GPU backends share: one resident equation at a time, and a fresh device after a loss. */
export class GpuBackend implements Backend {
  readonly name: BackendName;
  readonly precision = 'single';
  readonly #reopen: () => Promise<Driver | undefined>;
  readonly #audit?: Audit;
  #driver: Driver;
  #resident?: Resident;

  constructor(name: BackendName, driver: Driver, reopen: () => Promise<Driver | undefined>, options: GpuOptions) {
    this.name = name;
    this.#driver = driver;
    this.#reopen = reopen;
    this.#audit = options.audit ?? (options.reference && new Audit(options.reference));
  }

  get device(): string {
    return this.#driver.description;
  }

  async load(equation: AnyEquation, batch: Batch): Promise<void> {
    this.#unload();
    if (this.#driver.loss()) await this.#replaceDriver();
    const kernel = await chooseKernel(this.#driver, this.#audit, equation, batch);
    this.#resident = await kernel.load(equation, batch);
  }

  async write(register: number, member: number, values: Float64Array, first?: number): Promise<void> {
    return this.#loaded().write(register, member, values, first);
  }

  async read(register: number, member: number, first?: number, count?: number): Promise<Float64Array> {
    return this.#loaded().read(register, member, first, count);
  }

  async execute(program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    return this.#loaded().execute(program, signal);
  }

  async dispose(): Promise<void> {
    this.#unload();
    await this.#driver.close();
  }

  #loaded(): Resident {
    const loss = this.#driver.loss();
    if (loss) throw loss;
    if (!this.#resident) throw new Error('No equation is loaded.');
    return this.#resident;
  }

  #unload(): void {
    this.#resident?.release();
    this.#resident = undefined;
  }

  async #replaceDriver(): Promise<void> {
    for (const delay of REOPEN_DELAYS_MS) {
      await new Promise((resolve) => setTimeout(resolve, delay));
      const driver = await this.#reopen();
      if (!driver) continue;
      await this.#driver.close();
      this.#driver = driver;
      return;
    }
    throw new DeviceLostError('The GPU was lost and did not come back. Run again, or use the cpu backend.');
  }
}
