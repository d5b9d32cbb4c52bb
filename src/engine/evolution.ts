import { type AnyEquation, driveCountOf } from '../hierarchy/blocks.js';
import type { Drive } from '../model/model.js';
import { propagateDriven } from './driven.js';
import type { DynamicFilter } from './filter.js';
import type { HierarchyState, PropagationRequest, Trajectory } from './propagation.js';
import { Propagator } from './propagator.js';
import { ensureLoaded, readMembers, type Session, writeMembers } from './session.js';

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
    const dynamics = { equation: this.equation, drives: this.#drives, filter, step: this.#session.step };
    if (this.#drives.length > 0 && !dynamics.step) return propagateDriven(this.#session, dynamics, state, request);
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
