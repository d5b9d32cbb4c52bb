import type { DeviceLostError } from '../../errors.js';
import type { AnyEquation } from '../../hierarchy/blocks.js';
import type { Backend, Batch } from '../backend.js';

/** An equation and its registers on a device. */
export interface Resident extends Pick<Backend, 'write' | 'read' | 'execute'> {
  release(): void;
}

/** A kernel that can apply an equation, or a sample of it with the same operators. */
export interface Candidate {
  name: string;
  /** The same for equations that compile to the same code. */
  identify(equation: AnyEquation): string;
  load(equation: AnyEquation, batch: Batch): Promise<Resident>;
}

/** An open WebGPU device or WebGL context, with the code compiled for it. */
export interface Driver {
  readonly description: string;
  /** Set once the device is gone. */
  loss(): DeviceLostError | undefined;
  /** At least one, or else an `InputError`. The first serves a small equation. */
  candidates(equation: AnyEquation): Candidate[];
  close(): Promise<void>;
}
