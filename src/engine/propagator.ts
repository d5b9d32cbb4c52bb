import { DeviceLostError, DivergenceError } from '../errors.js';
import { type AnyEquation, nodeOffset, probedSize } from '../hierarchy/blocks.js';
import { largestMagnitude } from '../math/vector.js';
import type { Drive } from '../model/model.js';
import type { DynamicFilter } from './filter.js';
import type { Slot } from './journal.js';
import type { HierarchyState, PropagationRequest, Samples, Trajectory } from './propagation.js';
import { ensureLoaded, readMembers, type Session, writeMembers } from './session.js';
import { propagationWork, type Snapshot } from './snapshot.js';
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

/** How far above its initial size a hierarchy may grow. Sound ones reach exp(λ/kT). */
const GROWTH_LIMIT = { double: 1e18, single: 1e10 };
/** How often a GPU's state is copied to the host, to survive the loss of the device. */
const BACKUP_INTERVAL_MS = 10_000;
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
  readonly #samples: Samples;
  /** The last state known to the host, and where it stood. */
  #backup: { position: Position; state: HierarchyState; taken: number };
  #position: Position;
  #register = 0;
  #applications = 0;
  #ados = 0;
  #shown = { time: 0, points: 0 };

  constructor(session: Session, dynamics: Dynamics, initial: HierarchyState, request: PropagationRequest) {
    const { derivatives = 0, probes } = request;
    this.#session = session;
    this.#dynamics = dynamics;
    this.#request = request;
    this.#scale = Math.max(...initial.members.map(largestMagnitude));
    this.#topScale = Math.max(...initial.members.map((member) => sizeAtTop(dynamics.equation, member, probes)));
    this.#samples = noSamples(derivatives);
    this.#position = { time: 0, sampled: 0, magnitude: this.#scale, memory: [] };
    this.#backup = { position: this.#position, state: initial, taken: performance.now() };
    this.#slot = session.journal.slot(propagationWork(session.usage.propagations++, dynamics, initial, request));
    this.#slot.restore((snapshot) => this.#restore(snapshot));
  }

  async run(): Promise<Trajectory> {
    for (let losses = 0; ; losses++) {
      try {
        return await this.#runFromBackup(losses > 0);
      } catch (error) {
        if (!(error instanceof DeviceLostError) || losses === MOST_DEVICE_LOSSES) throw error;
        this.#position = this.#backup.position;
        for (const series of this.#samples) series.length = this.#position.sampled;
        this.#session.warn(`The GPU was lost; the run went on from t = ${this.#position.time} on a fresh device.`);
      }
    }
  }

  async #runFromBackup(afresh: boolean): Promise<Trajectory> {
    const { backend, signal, usage } = this.#session;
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
      const { position, register, samples, applications } = block;
      this.#applications += applications;
      this.#watch(position, samples[0]);
      if (filter && position.time > from.time) {
        const after = await readMembers(backend, register, this.#members);
        const { accepted, state } = filter.review(
          this.#backup.state,
          after,
          position.time - from.time,
          this.#topScale || this.#scale,
        );
        this.#backup = { position: accepted ? position : from, state, taken: 0 };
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
      if (backend.name !== 'cpu' && !filter && performance.now() - this.#backup.taken > BACKUP_INTERVAL_MS) {
        this.#backup = { position, state: await this.#state(), taken: performance.now() };
      }
    }
    await this.#slot.snapshot(() => this.#snapshot(), true);
    const final = this.#request.keepFinal ? await this.#state() : undefined;
    usage.applications += this.#applications * this.#members;
    usage.ados = Math.max(usage.ados, this.#ados);
    return { samples: this.#samples, final };
  }

  get #members(): number {
    return this.#backup.state.members.length;
  }

  /** Puts the backup on the backend. */
  async #load(afresh: boolean): Promise<Stepper> {
    const { backend, signal } = this.#session;
    const { drives, filter, step } = this.#dynamics;
    const { times, derivatives = 0, probes = [0], accuracy } = this.#request;
    const { members, liveAdos } = this.#backup.state;
    const equation = filter && liveAdos ? filter.equationOn(liveAdos) : this.#dynamics.equation;
    // Loading may move the run to the CPU, whose precision the stepper must know.
    await ensureLoaded(backend, equation, { members: members.length, probes }, afresh);
    const choice = { backend, signal, equation, drives, step, times, derivatives, accuracy, scale: this.#topScale };
    const stepper = chooseStepper({
      ...choice,
      glimpse: this.#show.bind(this),
      members: members.length,
      filtered: filter !== undefined,
    });
    this.#ados = Math.max(this.#ados, liveAdos?.count ?? 0);
    this.#register = 0;
    await writeMembers(backend, this.#register, members);
    return stepper;
  }

  async #state(): Promise<HierarchyState> {
    if (this.#dynamics.filter) return this.#backup.state;
    return { members: await readMembers(this.#session.backend, this.#register, this.#members) };
  }

  #watch({ time, magnitude }: Position, values: Float64Array[]): void {
    const { times, probes } = this.#request;
    const { equation, step } = this.#dynamics;
    const hierarchyLimit = GROWTH_LIMIT[this.#session.backend.precision] * this.#scale;
    const levels = equation.form === 'blocks' ? equation.nodeStart[1] : equation.dimension;
    const ceiling = this.#request.ceiling ?? (probes ? hierarchyLimit : 100 * levels * this.#scale);
    const wild = values.findIndex((sample) => !(largestMagnitude(sample) <= ceiling));
    if (wild < 0 && magnitude <= hierarchyLimit) return;
    const stable = 2.5 / Math.hypot(equation.spectrum.decay, equation.spectrum.frequency);
    const remedy =
      step && step > stable
        ? `RK4 needs a step below about ${stable.toPrecision(2)} here: lower time.step, or leave it out`
        : 'The truncation is unstable: change hierarchy.depth, add expansion terms or the terminator, or leave both out to have them converged';
    throw new DivergenceError(wild < 0 ? time : times[this.#position.sampled + wild], remedy);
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

  get #sampleSize(): number {
    return this.#members * probedSize(this.#dynamics.equation, this.#request.probes ?? [0]);
  }

  async #snapshot(): Promise<Snapshot> {
    const samples = this.#samples.map((series) => {
      const flat = new Float64Array(series.length * this.#sampleSize);
      for (const [index, sample] of series.entries()) flat.set(sample, index * this.#sampleSize);
      return flat;
    });
    const position = this.#position;
    const times = this.#request.times.slice(0, position.sampled);
    // At the start the host's own state serves, which is usually far shorter.
    const state = position === this.#backup.position ? this.#backup.state : await this.#state();
    const { backend, usage } = this.#session;
    const precision = backend.precision === 'single' ? 'single' : usage.precision;
    return { position, state, times, samples, applications: this.#applications, ados: this.#ados, precision };
  }

  /** Goes on from a snapshot if it has every time that is wanted up to where it stands. */
  #restore({ position, state, times, samples, applications, ados, precision }: Snapshot): boolean {
    const wanted = this.#request.times;
    const stored = new Map(times.map((time, index) => [time, index]));
    const passed = wanted.filter((time) => time < position.time || stored.has(time));
    if (position.time > wanted[wanted.length - 1] || !passed.every((time) => stored.has(time))) return false;
    samples.forEach((flat, derivative) => {
      const starts = passed.map((time) => (stored.get(time) ?? 0) * this.#sampleSize);
      this.#samples[derivative] = starts.map((start) => flat.slice(start, start + this.#sampleSize));
    });
    this.#position = { ...position, sampled: passed.length };
    this.#backup = { position: this.#position, state, taken: performance.now() };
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
