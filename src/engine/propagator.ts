import { DeviceLostError } from '../errors.js';
import { type AnyEquation, nodeOffset, stateSize } from '../hierarchy/blocks.js';
import { largestMagnitude } from '../math/vector.js';
import type { Drive } from '../model/model.js';
import { Backup, PART_REALS, readParts, type SavedState, savedAsParts, writeSaved } from './backup.js';
import { DivergenceWatch } from './divergence.js';
import type { DynamicFilter } from './filter.js';
import type { Slot } from './journal.js';
import type { HierarchyState, PropagationRequest, Samples, Trajectory } from './propagation.js';
import { ensureLoaded, readMembers, type Session } from './session.js';
import { packSamples, propagationWork, type Snapshot, unpackSamples } from './snapshot.js';
import { chooseStepper } from './stepper/choose.js';
import { noSamples, type Position, type Stepper } from './stepper/stepper.js';

/** The equation of a propagation. Under a filter it changes with the live set. */
export interface Dynamics {
  equation: AnyEquation;
  drives: Drive[];
  filter: DynamicFilter | undefined;
  /** RK4's step; without it the Faber series is used. */
  step: number | undefined;
}

const MOST_DEVICE_LOSSES = 3;

/** One propagation: it steps, watches for divergence, filters, reports, and can be resumed. */
export class Propagator {
  readonly #session: Session;
  readonly #dynamics: Dynamics;
  readonly #request: PropagationRequest;
  readonly #slot: Slot<Snapshot>;
  /** The sizes of the initial state and of its top ADO. */
  readonly #scale: number;
  readonly #topScale: number;
  readonly #watch: DivergenceWatch;
  #samples: Samples;
  #backup: Backup;
  #position: Position;
  #register = 0;
  #applications = 0;
  #ados = 0;
  #shown = { time: 0, points: 0 };
  /** The samples that the step under way can give already. */
  #early: (() => Samples) | undefined;

  constructor(session: Session, dynamics: Dynamics, initial: HierarchyState, request: PropagationRequest) {
    const { derivatives = 0, probes } = request;
    this.#session = session;
    this.#dynamics = dynamics;
    this.#request = request;
    this.#scale = Math.max(...initial.members.map(largestMagnitude));
    this.#topScale = Math.max(...initial.members.map((member) => sizeAtTop(dynamics.equation, member, probes)));
    this.#watch = new DivergenceWatch(session.backend, dynamics, request, this.#scale);
    this.#samples = noSamples(derivatives);
    this.#position = { time: 0, sampled: 0, magnitude: this.#scale, memory: [] };
    this.#backup = new Backup(this.#position, { state: initial });
    this.#slot = session.journal.slot(propagationWork(session.usage.propagations++, dynamics, initial, request));
    this.#slot.restore((snapshot) => this.#restore(snapshot));
  }

  async run(): Promise<Trajectory> {
    const { usage, signal } = this.#session;
    try {
      return await this.#runDespiteLosses();
    } catch (error) {
      if (signal?.aborted) this.#handOverEarlySamples();
      throw error;
    } finally {
      usage.applications += this.#applications * this.#members;
      usage.ados = Math.max(usage.ados, this.#ados);
    }
  }

  async #runDespiteLosses(): Promise<Trajectory> {
    for (let losses = 0; ; losses++) {
      try {
        return await this.#runFromBackup(losses > 0);
      } catch (error) {
        if (!(error instanceof DeviceLostError) || losses === MOST_DEVICE_LOSSES) throw error;
        this.#position = this.#backup.latest.position;
        for (const series of this.#samples) series.length = this.#position.sampled;
        this.#session.warn(`The GPU was lost; the run went on from t = ${this.#position.time} on a fresh device.`);
      }
    }
  }

  async #runFromBackup(afresh: boolean): Promise<Trajectory> {
    const { backend, signal } = this.#session;
    const { filter } = this.#dynamics;
    let advance = await this.#load(afresh);
    this.#report(0);
    while (this.#position.sampled < this.#request.times.length) {
      await this.#slot.snapshot(() => this.#snapshot(), signal?.aborted);
      signal?.throwIfAborted();
      const from = this.#position;
      const block = await advance(from, this.#register).catch((error) => {
        if (!signal?.aborted) throw error;
      });
      // A block that was stopped has left its first state as it was.
      if (!block) continue;
      this.#early = undefined;
      const { position, register, samples, applications } = block;
      this.#applications += applications;
      this.#watch.check(position, from.sampled, samples[0]);
      if (filter && position.time > from.time) {
        const after = await readMembers(backend, register, this.#members);
        const { accepted, state } = filter.review(
          this.#backup.origin.state,
          after,
          position.time - from.time,
          this.#topScale || this.#scale,
        );
        this.#backup = new Backup(accepted ? position : from, { state });
        advance = await this.#load(false);
        if (!accepted) continue;
      } else {
        this.#register = register;
      }
      this.#position = position;
      samples.forEach((added, derivative) => {
        for (const sample of added) this.#samples[derivative].push(sample);
      });
      this.#report(from.sampled);
      if (backend.name !== 'cpu' && !filter && position.sampled < this.#request.times.length) {
        await this.#backup.renewIfDue(backend, register, stateSize(this.#dynamics.equation), position);
      }
    }
    await this.#slot.snapshot(() => this.#snapshot(), true);
    const final = this.#request.keepFinal ? await this.#state() : undefined;
    return { samples: this.#samples, final };
  }

  get #members(): number {
    return this.#backup.origin.state.members.length;
  }

  /** Puts the backup on the backend. */
  async #load(afresh: boolean): Promise<Stepper> {
    const { backend, signal } = this.#session;
    const { drives, filter, step } = this.#dynamics;
    const { times, derivatives = 0, probes = [0], accuracy } = this.#request;
    const { members, liveAdos } = this.#backup.latest.state;
    const equation = filter && liveAdos ? filter.equationOn(liveAdos) : this.#dynamics.equation;
    // Loading may move the run to the CPU, whose precision the stepper must know.
    await ensureLoaded(backend, equation, { members: members.length, probes }, afresh);
    const choice = { backend, signal, equation, drives, step, times, derivatives, accuracy, scale: this.#topScale };
    const stepper = chooseStepper({
      ...choice,
      glimpse: (time, first, values, early) => {
        this.#early = early;
        this.#show(time, first, values);
      },
      members: members.length,
      filtered: filter !== undefined,
    });
    this.#ados = Math.max(this.#ados, liveAdos?.count ?? 0);
    this.#register = 0;
    await writeSaved(backend, this.#register, this.#backup.latest);
    return stepper;
  }

  async #state(): Promise<HierarchyState> {
    if (this.#dynamics.filter) return this.#backup.origin.state;
    return { members: await readMembers(this.#session.backend, this.#register, this.#members) };
  }

  #report(firstNew: number): void {
    const { usage } = this.#session;
    const { state = 0, top = 0 } = usage.largest ?? {};
    usage.largest = {
      state: Math.max(state, this.#position.magnitude),
      top: Math.max(top, this.#topScale || this.#scale),
    };
    this.#request.onSamples?.(this.#samples);
    this.#show(this.#position.time, firstNew, this.#samples[0].slice(firstNew));
  }

  /** A stopped run keeps every point that its curves have shown, and says which of them are rough. */
  #handOverEarlySamples(): void {
    const { onSamples, times } = this.#request;
    const early = onSamples && this.#early?.();
    if (!early?.[0].length || this.#watch.firstWild(early[0]) >= 0) return;
    onSamples?.(this.#samples.map((series, derivative) => series.concat(early[derivative])));
    this.#session.warn(
      `The values from t = ${times[this.#position.sampled]} on come from a time step that was not finished: the last of them hold to about 1e-4 only.`,
    );
  }

  /** Reports progress, which never goes back, and the points of the curves that have not been shown yet. */
  #show(time: number, first: number, values: Float64Array[]): void {
    const { times, stage, preview } = this.#request;
    const from = Math.max(first, this.#shown.points);
    this.#shown = { time: Math.max(time, this.#shown.time), points: Math.max(from, first + values.length) };
    const curves = preview && {
      labels: preview.labels,
      time: times.slice(from, this.#shown.points),
      values: values.slice(from - first).map(preview.values),
    };
    this.#session.report({ stage, fraction: Math.min(1, this.#shown.time / times[times.length - 1] || 0), curves });
  }

  async #snapshot(): Promise<Snapshot> {
    const { backend, usage } = this.#session;
    const position = this.#position;
    const precision = backend.precision === 'single' ? 'single' : usage.precision;
    const sampled = packSamples(this.#request.times, this.#samples);
    return {
      position,
      ...(await this.#saved()),
      ...sampled,
      applications: this.#applications,
      ados: this.#ados,
      precision,
    };
  }

  async #saved(): Promise<SavedState> {
    const { position, ...origin } = this.#backup.origin;
    // At the start the host's own state serves, which is usually far shorter.
    if (position === this.#position || this.#dynamics.filter) return origin;
    const reals = stateSize(this.#dynamics.equation);
    if (reals <= PART_REALS) return { state: await this.#state() };
    return savedAsParts(await readParts(this.#session.backend, this.#register, this.#members, reals));
  }

  #restore(snapshot: Snapshot): boolean {
    const { position, state, parts, applications, ados, precision } = snapshot;
    const samples = unpackSamples(snapshot, this.#request.times);
    if (!samples) return false;
    this.#samples = samples;
    this.#position = { ...position, sampled: samples[0].length };
    this.#backup = new Backup(this.#position, { state, ...(parts && { parts }) });
    this.#applications = applications;
    this.#ados = ados;
    if (precision === 'single') this.#session.usage.precision = precision;
    return true;
  }
}

/** The largest magnitude in the top ADO. In a block equation, where that may be many nodes, the probed ones stand for it. */
function sizeAtTop(equation: AnyEquation, state: Float64Array, probes = [0]): number {
  const sizeOf = (node: number) =>
    largestMagnitude(state.subarray(nodeOffset(equation, node), nodeOffset(equation, node + 1)));
  return (equation.form === 'blocks' ? probes : [0]).reduce((most, node) => Math.max(most, sizeOf(node)), 0);
}
