import type { AnyEquation } from '../hierarchy/blocks.js';
import type { Backend, Batch } from './backend.js';
import type { Journal } from './journal.js';
import type { Curves } from './propagation.js';

/** What the hierarchies of one run share. */
export interface Session {
  backend: Backend;
  journal: Journal;
  signal: AbortSignal | undefined;
  /** The job's `time.step`. */
  step: number | undefined;
  report(update: { stage: string | undefined; fraction: number; curves: Curves | undefined }): void;
  warn(message: string): void;
  usage: Usage;
}

export interface Usage {
  /** The most ADOs in use at once. */
  ados: number;
  /** Of L to one member. */
  applications: number;
  propagations: number;
  /** Single once any part of the work was, as when a GPU's checkpoint is continued on the processor. */
  precision: Backend['precision'];
  /** The largest magnitude in any state, and in the top ADO of any start. */
  largest?: { state: number; top: number };
}

const LOADED = new WeakMap<Backend, { equation: AnyEquation; batch: string }>();

/** Loads an equation unless the backend holds it already. */
export async function ensureLoaded(
  backend: Backend,
  equation: AnyEquation,
  batch: Batch,
  afresh = false,
): Promise<void> {
  const current = LOADED.get(backend);
  if (!afresh && current?.equation === equation && current.batch === JSON.stringify(batch)) return;
  LOADED.delete(backend);
  await backend.load(equation, batch);
  LOADED.set(backend, { equation, batch: JSON.stringify(batch) });
}

export async function writeMembers(backend: Backend, register: number, members: Float64Array[]): Promise<void> {
  for (const [member, values] of members.entries()) await backend.write(register, member, values);
}

export async function readMembers(backend: Backend, register: number, count: number): Promise<Float64Array[]> {
  const members: Float64Array[] = [];
  for (let member = 0; member < count; member++) members.push(await backend.read(register, member));
  return members;
}
