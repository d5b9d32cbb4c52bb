import { type AnyEquation, driveCountOf } from '../hierarchy/blocks.js';
import type { Drive } from '../model/model.js';
import type { DynamicFilter } from './filter.js';
import type { HierarchyState, PropagationRequest, Trajectory } from './propagation.js';
import { Propagator } from './propagator.js';
import { ensureLoaded, readMembers, type Session, writeMembers } from './session.js';
import { startingAt } from './stepper/fields.js';

/** An equation of either form on a backend, with the run's progress, Stop, checkpoints and counts. */
export class Evolution<Form extends AnyEquation = AnyEquation> {
  readonly equation: Form;
  readonly #session: Session;
  readonly #drives: Drive[];

  /** `drives` gives the field of each of the equation's drives; the size of its operator bounds the time step. */
  constructor(session: Session, equation: Form, drives: Drive[] = []) {
    this.equation = equation;
    this.#session = session;
    this.#drives = drives;
  }

  get precision(): 'single' | 'double' {
    return this.#session.backend.precision;
  }

  propagate(state: HierarchyState, request: PropagationRequest, filter?: DynamicFilter): Promise<Trajectory> {
    const drives = this.#drives.map((drive) => startingAt(drive, request.startTime ?? 0));
    const dynamics = { equation: this.equation, drives, filter, step: this.#session.step };
    return new Propagator(this.#session, dynamics, state, request).run();
  }

  /** L · state, without drives. */
  async apply({ members }: HierarchyState): Promise<HierarchyState> {
    const { backend, signal, usage } = this.#session;
    signal?.throwIfAborted();
    await ensureLoaded(backend, this.equation, { members: members.length, probes: [0] });
    await writeMembers(backend, 0, members);
    const fields = new Array(driveCountOf(this.equation)).fill(0);
    await backend.execute(
      [{ op: 'stage', input: 0, output: 1, base: 0, scale: 1, shift: 0, baseWeight: 0, fields }],
      signal,
    );
    usage.applications += members.length;
    return { members: await readMembers(backend, 1, members.length) };
  }
}
