import type { Backend } from '../backend.js';
import type { Samples } from '../propagation.js';

/** Where a propagation stands. With the state, it is all that is needed to go on: plain data. */
export interface Position {
  time: number;
  /** How many of the requested times have been sampled. */
  sampled: number;
  /** The largest magnitude in the state. */
  magnitude: number;
  /** What the stepper has learnt of the equation. */
  memory: number[];
}

export interface Advance {
  position: Position;
  /** The register that now holds the state. */
  register: number;
  samples: Samples;
  /** Of L to the batch. */
  applications: number;
}

export interface StepperSetting {
  backend: Backend;
  times: number[];
  derivatives: number;
  /** Roughly how many stages to run before looking at the outcome. */
  blockStages: number;
  signal: AbortSignal | undefined;
  /** Called within a long step: how far the work has come, and rough values at the requested times from `first` on. */
  glimpse?(time: number, first: number, values: Float64Array[]): void;
}

/** Advances the state in `register` by one block of steps, sampling the requested times that it passes. */
export type Stepper = (position: Position, register: number) => Promise<Advance>;

export function noSamples(derivatives: number): Samples {
  return Array.from({ length: derivatives + 1 }, () => []);
}

/** The three registers besides this one. */
export function otherRegisters(register: number): [number, number, number] {
  return [(register + 1) % 4, (register + 2) % 4, (register + 3) % 4];
}
