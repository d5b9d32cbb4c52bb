import type { Backend } from './backend.js';
import type { HierarchyState } from './propagation.js';
import type { Position } from './stepper/stepper.js';

/** Each member of a batch as arrays that follow one another, since browsers refuse an array of more than 2 GiB. */
export type StateParts = (Float64Array | Float32Array)[][];

/** A state on the host. With `parts`, its members are empty and stand only for their number. */
export interface SavedState {
  state: HierarchyState;
  parts?: StateParts;
}

export const PART_REALS = 2 ** 22;
const LEAST_INTERVAL_MS = 10_000;
/** The run goes on for this many times as long as a copy takes, so that copies cost under 3% of it. */
const WORK_PER_COPY = 35;
/** Until a copy has been timed. */
const ASSUMED_MS_PER_REAL = 2e-5;

/** Copies a register in the backend's own precision, into the arrays of `reused` where it has them. */
export async function readParts(
  backend: Backend,
  register: number,
  members: number,
  reals: number,
  reused: StateParts = [],
): Promise<StateParts> {
  const parts: StateParts = [];
  for (let member = 0; member < members; member++) {
    parts.push([]);
    for (let first = 0; first < reals; first += PART_REALS) {
      const values = await backend.read(register, member, first, Math.min(PART_REALS, reals - first));
      const part =
        backend.precision === 'single'
          ? (reused[member]?.[first / PART_REALS] ?? new Float32Array(values.length))
          : values;
      if (part !== values) part.set(values);
      parts[member].push(part);
    }
  }
  return parts;
}

export async function writeSaved(backend: Backend, register: number, { state, parts }: SavedState): Promise<void> {
  for (const [member, values] of state.members.entries()) {
    await backend.write(register, member, values);
    let first = 0;
    for (const part of parts?.[member] ?? []) {
      await backend.write(register, member, part instanceof Float64Array ? part : new Float64Array(part), first);
      first += part.length;
    }
  }
}

export function savedAsParts(parts: StateParts): SavedState {
  return { state: { members: parts.map(() => new Float64Array()) }, parts };
}

/** The last state of a propagation that the host knows. For a GPU it is renewed now and then, to survive the device's loss. */
export class Backup {
  /** What the propagation was given, or had restored. It is never changed. */
  readonly origin: SavedState & { position: Position };
  #copy: (SavedState & { position: Position }) | undefined;
  #taken = performance.now();
  #milliseconds: number | undefined;

  constructor(position: Position, saved: SavedState) {
    this.origin = { ...saved, position };
  }

  get latest(): SavedState & { position: Position } {
    return this.#copy ?? this.origin;
  }

  /** There is room for one copy only. Should the device be lost in the middle of it, the origin is all that is left. */
  async renewIfDue(backend: Backend, register: number, reals: number, position: Position): Promise<void> {
    const members = this.origin.state.members.length;
    const began = performance.now();
    const cost = this.#milliseconds ?? ASSUMED_MS_PER_REAL * members * reals;
    if (began - this.#taken <= Math.max(LEAST_INTERVAL_MS, WORK_PER_COPY * cost)) return;
    const reused = this.#copy?.parts;
    this.#copy = undefined;
    this.#copy = { ...savedAsParts(await readParts(backend, register, members, reals, reused)), position };
    this.#taken = performance.now();
    this.#milliseconds = this.#taken - began;
  }
}
