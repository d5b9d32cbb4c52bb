import type { AnyEquation } from '../hierarchy/blocks.js';

export type BackendName = 'cpu' | 'webgpu' | 'webgl';

/** How many hierarchy-sized registers a backend holds. Each has one state per member of the batch. */
export const REGISTERS = 4;

/**
 * One fused pass over the hierarchy, from which every integrator is built:
 *
 *     output = scale · L(fields) · input + shift · input + baseWeight · base
 *     sum    = sum.keep · sum + sum.input · input + sum.output · output
 *
 * `base` may be any register, `output` and `input` included. `output`, `input` and `sum.register` all differ.
 * A register that is overwritten or has weight 0 may hold anything beforehand, NaN included.
 */
export interface Stage {
  op: 'stage';
  input: number;
  output: number;
  base: number;
  scale: number;
  shift: number;
  baseWeight: number;
  sum?: { register: number; keep: 0 | 1; input: number; output: number };
  /** One value for each of the equation's drives. */
  fields?: number[];
}

export type Instruction =
  | Stage
  /** Reports the probed nodes of every member. */
  | { op: 'record'; register: number }
  /** Reports the largest magnitude in the register. NaN counts as Infinity where the device can tell. */
  | { op: 'measure'; register: number };

/** What a program reported, in the order of its instructions. */
export interface Readings {
  /** Each is [member][probe][element]. */
  records: Float64Array[];
  magnitudes: number[];
}

export interface Batch {
  members: number;
  /** The nodes that `record` reports. */
  probes: number[];
}

/** A device that applies one equation at a time to a batch of hierarchy states. Calls never overlap. */
export interface Backend {
  readonly name: BackendName;
  /** The processor or adapter, in words. A software adapter says so. */
  readonly device: string;
  readonly precision: 'single' | 'double';
  /** Notice of a state of this many reals, so that slow preparations can overlap the building of its tables. */
  expect?(reals: number): void;
  /**
   * Replaces the loaded equation; the registers are then undefined. Compiled code is reused when only the graph changes.
   * Throws `TooLargeError` with both figures. After a `DeviceLostError`, this takes a fresh device where it can.
   */
  load(equation: AnyEquation, batch: Batch): Promise<void>;
  /** `values` is [node][element]. With `first`, they go from that real on and the rest stays; without, it is zeroed. */
  write(register: number, member: number, values: Float64Array, first?: number): Promise<void>;
  /** `count` reals from `first` on; by default, all. */
  read(register: number, member: number, first?: number, count?: number): Promise<Float64Array>;
  /** Runs a program of any length, and lets the event loop turn meanwhile. Throws the signal's reason once aborted. */
  execute(program: Instruction[], signal?: AbortSignal): Promise<Readings>;
  dispose(): Promise<void>;
}
