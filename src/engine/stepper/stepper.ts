import type { Backend, Instruction, Stage } from '../backend.js';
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
  /** A zero for each drive. A GPU's stage that is given no fields would keep those of an earlier one. */
  noFields?: number[];
  /**
   * Called within a long step: how far the work has come, and rough values at the requested times from `first` on.
   * `early` gives all of the step's samples so far, from every term that it has.
   */
  glimpse?(time: number, first: number, values: Float64Array[], early?: () => Samples): void;
}

/** Advances the state in `register` by one block of steps, not beyond `until`, and samples the times that it passes. */
export type Stepper = (position: Position, register: number, until?: number) => Promise<Advance>;

export function noSamples(derivatives: number): Samples {
  return Array.from({ length: derivatives + 1 }, () => []);
}

/** The three registers besides this one. */
export function otherRegisters(register: number): [number, number, number] {
  return [(register + 1) % 4, (register + 2) % 4, (register + 3) % 4];
}

/** How a backend rounds the numbers that it is given. */
export function roundingOf({ precision }: Backend): (value: number) => number {
  return precision === 'single' ? Math.fround : (value) => value;
}

/** output = base + scale · L · input */
export function stage(output: number, base: number, scale: number, input: number, more?: Partial<Stage>): Stage {
  return { op: 'stage', input, output, base, scale, shift: 0, baseWeight: 1, ...more };
}

/** Records y, Ly and L²y, as far as they are wanted. */
export function recording(y: number, derivatives: number, fields?: number[]): Instruction[] {
  const registers = [y, ...otherRegisters(y)].slice(0, derivatives + 1);
  return registers.flatMap((register, k): Instruction[] => [
    ...(k > 0 ? [stage(register, y, 1, registers[k - 1], { baseWeight: 0, fields })] : []),
    { op: 'record', register },
  ]);
}

/** Ends a block at `position`, and samples the requested times that fall there. */
export async function sampleHere(
  { backend, times, derivatives }: StepperSetting,
  position: Position,
  register: number,
  applications: number,
  fieldsAt?: (time: number) => number[],
): Promise<Advance> {
  const samples = noSamples(derivatives);
  let { sampled } = position;
  for (; times[sampled] <= position.time; sampled++) {
    const { records } = await backend.execute(recording(register, derivatives, fieldsAt?.(position.time)));
    for (const [derivative, record] of records.entries()) samples[derivative].push(record);
  }
  return { position: { ...position, sampled }, register, samples, applications };
}
