import { addScaled, type ComplexMatrix, realDiagonalOf, rowSumNorm } from '../../math/complex-matrix.js';
import type { Random } from '../../math/random.js';
import type { Couplings } from '../../solvers/secular/couplings.js';
import {
  drainOf,
  type FixedChannel,
  type Level,
  magnitudesOf,
  type Outlet,
  type Rates,
  rateOf,
  rotated,
  type SecularSystem,
} from '../../solvers/secular/secular.js';
import {
  addBlock,
  Census,
  endOf,
  type Group,
  type Ket,
  ketAlong,
  normalised,
  squaredNorm,
  termOf,
  zeroAmplitudes,
} from './ket.js';

/** Enough for exp(−Kt/2) to 1e-7, since a step is a small part of a decay time. */
const TAYLOR_ORDER = 3;

export interface JumpCounts {
  forward: number;
  reverse: number;
}

/** A jump that leaves no `target` takes the member out of the system. */
interface Jump {
  target?: Ket;
  reverse: boolean;
}

/**
 * One step of the non-Markovian quantum jumps (Piilo et al. 2008; Rebentrost et al. 2009, Eqs. 16–19), with the rates
 * held at their means over the step. Within it, jumps come at their exact times.
 *
 * A member in ψ meets a channel at the rate |γ| ‖Aψ‖². If γ > 0 it jumps to Aψ. If γ < 0, one member in Aψ jumps back
 * to ψ. Should none be there, the member is owed: it is counted as −1 and evolves like any other, so the mean obeys
 * the master equation for any number of members and whatever superpositions the jumps have made.
 */
export class JumpStep {
  /** K = Σ γ A†A, and the same sum with |γ|. */
  private readonly drain: ComplexMatrix;
  private readonly activity: ComplexMatrix;
  private readonly channels: FixedChannel[];
  /** A bound on the rate of jumps of any state, and the rate at which each exciton is left. */
  private readonly bound: number;
  private readonly escapes: number[];
  /** exp(−K·length/2), where K is diagonal. */
  private readonly stepFactors?: number[];
  private readonly census: Census;

  constructor(
    private readonly system: SecularSystem,
    private readonly rates: Rates,
    middle: number,
    private readonly length: number,
    private readonly counts: JumpCounts,
  ) {
    const fixed = system.channels.length > 0 ? rotated(system, system.channelDrain, middle) : undefined;
    this.drain = fixed ? addScaled(drainOf(system, rates), fixed, 1) : drainOf(system, rates);
    this.activity = drainOf(system, magnitudesOf([rates]));
    this.channels = system.channels.map((channel) => ({
      ...channel,
      operator: rotated(system, channel.operator, middle),
    }));
    this.bound = rowSumNorm(this.activity) + (fixed ? rowSumNorm(fixed) : 0);
    this.escapes = realDiagonalOf(this.activity);
    for (const outlet of system.levels.flatMap(({ dephasing }) => dephasing)) {
      this.escapes[outlet.target.start] -= Math.abs(rateOf(system, rates, outlet)) * outlet.gram[0].re;
    }
    if (system.levels.length === system.size && system.channels.length === 0) {
      this.stepFactors = realDiagonalOf(this.drain).map((rate) => Math.exp((-rate * length) / 2));
    }
    this.census = new Census(system.size);
  }

  /** The groups at the end of the step. */
  advance(groups: Group[], random: Random): Group[] {
    for (const { ket, count } of groups) this.follow(ket, count, this.length, random);
    return this.census.take();
  }

  /** Dephasing does nothing to a single exciton, and neither does the evolution between jumps. */
  private isAtRest(ket: Ket): boolean {
    return ket.amplitudes.length === 2 && this.channels.length === 0;
  }

  /** Takes members through the last `span` of the step. Waiting times run on from one member to the next. */
  private follow(ket: Ket, count: number, span: number, random: Random): void {
    const bound = this.isAtRest(ket) ? Math.max(this.escapes[ket.first], 0) : this.bound;
    const sign = Math.sign(count);
    let undisturbed = count;
    for (let waiting = Math.abs(count); waiting > 0; ) {
      const wait = -Math.log(1 - random.uniform()) / bound;
      const passed = Math.floor(wait / span);
      if (!(passed < waiting)) break;
      waiting -= passed + 1;
      undisturbed -= sign;
      const time = Math.max(wait - passed * span, 0);
      const now = this.decayed(ket, time);
      const jump = this.draw(now, bound * random.uniform(), random);
      if (jump) this.counts[jump.reverse ? 'reverse' : 'forward']++;
      const left = Math.max(span - time, 0);
      if (!jump || jump.reverse) this.follow(now, jump ? 2 * sign : sign, left, random);
      if (jump?.target) this.follow(jump.target, jump.reverse ? -sign : sign, left, random);
    }
    if (undisturbed !== 0) this.census.add(this.decayed(ket, span), undisturbed);
  }

  /** exp(−K·time/2) ψ, normalised. */
  private decayed(ket: Ket, time: number): Ket {
    if (this.isAtRest(ket)) return ket;
    const { system, drain, stepFactors } = this;
    const { first } = ket;
    const end = endOf(ket);
    const amplitudes = ket.amplitudes.slice();
    if (stepFactors) {
      for (let i = first; i < end; i++) {
        const factor = time === this.length ? stepFactors[i] : Math.exp((-drain.re[i * system.size + i] * time) / 2);
        amplitudes[2 * (i - first)] *= factor;
        amplitudes[2 * (i - first) + 1] *= factor;
      }
      return normalised(first, amplitudes);
    }
    const everything = this.channels.length > 0 ? { start: 0, end: system.size } : undefined;
    for (let order = 1, power = ket, weight = 1; order <= TAYLOR_ORDER; order++) {
      const next = zeroAmplitudes(end - first);
      for (let i = first; i < end; ) {
        const block = everything ?? system.levelOf[i];
        addBlock(next, first, drain, power, block, block);
        i = block.end;
      }
      weight *= -time / 2 / order;
      for (let k = 0; k < next.length; k++) amplitudes[k] += weight * next[k];
      power = { first, amplitudes: next };
    }
    return normalised(first, amplitudes);
  }

  /** The jump at `mark` when the rates of all jumps are laid end to end; none if it lies beyond them. */
  private draw(ket: Ket, mark: number, random: Random): Jump | undefined {
    const { system, activity } = this;
    if (this.isAtRest(ket)) return this.drawFrom(system.levelOf[ket.first], ket, mark, random);
    let rest = mark;
    for (let i = ket.first, end = endOf(ket); i < end; i = system.levelOf[i].end) {
      const level = system.levelOf[i];
      let rate = 0;
      for (let row = level.start; row < level.end; row++) {
        for (let column = level.start; column < level.end; column++) {
          const element = row * system.size + column;
          rate += termOf(ket, row, column, activity.re[element], activity.im[element]);
        }
      }
      if (rest < rate) return this.drawFrom(level, ket, rest, random);
      rest -= rate;
    }
    const everything = { start: 0, end: system.size };
    for (const { operator, absorbs } of this.channels) {
      const image = zeroAmplitudes(system.size);
      addBlock(image, 0, operator, ket, everything, everything);
      rest -= squaredNorm(image);
      if (rest < 0) return { target: absorbs ? undefined : normalised(0, image), reverse: false };
    }
    return undefined;
  }

  private drawFrom(level: Level, ket: Ket, mark: number, random: Random): Jump | undefined {
    const atRest = this.isAtRest(ket);
    let rest = mark;
    for (const outlet of level.outlets) {
      if (atRest && outlet.target === level) continue;
      let weight = 0;
      for (const { row, column, re, im } of outlet.gram) weight += termOf(ket, row, column, re, im);
      const rate = rateOf(this.system, this.rates, outlet);
      rest -= Math.abs(rate) * weight;
      if (rest < 0) return { target: this.imageOf(ket, level, outlet, weight * random.uniform()), reverse: rate < 0 };
    }
    return undefined;
  }

  /** A(ω) ψ for the coupling at `mark`. It acts on every level that the frequency joins, not only on `source`. */
  private imageOf(ket: Ket, source: Level, { bath, frequency, target }: Outlet, mark: number): Ket {
    const { system } = this;
    const end = endOf(ket);
    const links = system.links[frequency].filter((link) => link.source.start >= ket.first && link.source.end <= end);
    if (links.length === 1 && target.end - target.start === 1 && this.channels.length === 0) {
      return { first: target.start, amplitudes: [1, -0] };
    }
    const operators = system.couplings[bath];
    const part = zeroAmplitudes(target.end - target.start);
    let chosen = 0;
    for (let coupling = 0, rest = mark; coupling < operators.count && rest >= 0; coupling++) {
      addImage(part.fill(0), target.start, operators, coupling, ket, { source, target });
      const weight = squaredNorm(part);
      if (weight > 0) chosen = coupling;
      rest -= weight;
    }
    const image = zeroAmplitudes(system.size);
    for (const link of links) addImage(image, 0, operators, chosen, ket, link);
    return ketAlong(system, image);
  }
}

/** Adds what one coupling carries from a level of the ket to another, to `image`, whose first exciton is `offset`. */
function addImage(
  image: number[],
  offset: number,
  operators: Couplings,
  coupling: number,
  { first, amplitudes }: Ket,
  { source, target }: { source: Level; target: Level },
): void {
  for (let to = target.start; to < target.end; to++) {
    for (let from = source.start; from < source.end; from++) {
      const { re, im } = operators.element(coupling, to, from);
      const k = 2 * (from - first);
      image[2 * (to - offset)] += re * amplitudes[k] - im * amplitudes[k + 1];
      image[2 * (to - offset) + 1] += re * amplitudes[k + 1] + im * amplitudes[k];
    }
  }
}
