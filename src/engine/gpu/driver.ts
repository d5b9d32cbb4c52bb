import type { DeviceLostError } from '../../errors.js';
import type { Equation } from '../../hierarchy/equation.js';
import type { Backend, Batch } from '../backend.js';

/** An equation and its registers on a device. */
export interface Resident extends Pick<Backend, 'write' | 'read' | 'execute'> {
  release(): void;
}

/** An open WebGPU device or WebGL context, with the code compiled for it. */
export interface Driver {
  readonly description: string;
  /** Set once the device is gone. */
  loss(): DeviceLostError | undefined;
  load(equation: Equation, batch: Batch): Promise<Resident>;
  close(): Promise<void>;
}
