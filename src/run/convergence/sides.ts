import { DeadEnd } from './budget.js';
import type { Depths } from './depths.js';
import type { Errors } from './outcome.js';
import type { Point, SearchSpace, SideAxis } from './space.js';
import type { TrialLog } from './trial-log.js';

interface Side extends SideAxis {
  /** The step past the answer's level is measured, and not only the step up to it. */
  looksAhead: boolean;
  /** The change that the measured step made, and the error that this implies for the answer. */
  change: number;
  error: number;
  /** It is measured at the answer's own depth. */
  isDeep?: boolean;
}

/** The error before and after a step along an axis, in units of the change that the step made. */
const ERROR_BEFORE_STEP = 1.5;
export const ERROR_AFTER_STEP = 0.6;
/** A step may change little by chance, so the error is at least this share of what the step before leads one to expect. */
const LEAST_OF_EXPECTED = 0.5;
/** The depth is converged one level below the answer, where that differs from it by at most this many tolerances. */
const STAND_IN_TOLERANCES = 10;
/**
 * A step ahead confirms a measured step unless it would take a while, and this many times the work of the answer. Less is
 * spent where the step behind found an error under a tenth of the tolerance, but not on fits, which can agree and be wrong.
 */
const DEAREST_CONFIRMATION = { doubtful: 3, negligible: 0.3 };
const NOTICEABLE_WORK = 3e8;

/** How far a search has climbed the axes beside the depth, and their errors there. */
export class Sides {
  readonly answer: Point;
  /** Where the depth is converged: at the answer's level on each axis, or one below. */
  readonly standIn: Point;
  lastMeasured: { answer: Point; standIn: Point; errors: Errors; gaps: Errors } | undefined;
  readonly #sides: Side[];
  readonly #space: SearchSpace;
  readonly #log: TrialLog;
  readonly #depths: Depths;
  readonly #tolerance: number;

  constructor(space: SearchSpace, log: TrialLog, depths: Depths, tolerance: number) {
    this.answer = { ...space.start };
    this.standIn = { ...space.start };
    this.#sides = space.sideAxes.map((axis) => ({ ...axis, looksAhead: true, change: Infinity, error: Infinity }));
    this.#space = space;
    this.#log = log;
    this.#depths = depths;
    this.#tolerance = tolerance;
  }

  async start(): Promise<void> {
    for (const side of this.#sides) if (side.firstAnswer > 0) await this.#stepUp(side);
  }

  /** The answer's error on each axis, and how far the stand-in is from it there. */
  async measure(): Promise<{ errors: Errors; gaps: Errors }> {
    const [errors, gaps]: Errors[] = [{}, {}];
    for (const side of this.#sides) {
      await this.#measure(side);
      errors[side.name] = side.error;
      gaps[side.name] = await this.#step(side, this.standIn[side.name], this.answer[side.name]);
    }
    this.lastMeasured = { answer: { ...this.answer }, standIn: { ...this.standIn }, errors, gaps };
    return this.lastMeasured;
  }

  /** A stand-in that is far from the answer says too little of its convergence with depth. Returns whether one was. */
  raiseStandIn(gaps: Errors): boolean {
    const near = STAND_IN_TOLERANCES * this.#tolerance;
    const far = this.#sides.find(({ name, standInGap = 0 }) => gaps[name] > Math.max(near, standInGap));
    if (far) this.standIn[far.name]++;
    return far !== undefined;
  }

  /** From here on the answer itself is measured. Returns whether that is news. */
  dropStandIns(): boolean {
    const isNews =
      this.#depths.shallowestPilot < this.standIn.depth ||
      this.#sides.some(({ name }) => this.standIn[name] < this.answer[name]);
    Object.assign(this.standIn, this.answer, { depth: this.standIn.depth });
    this.#depths.shallowestPilot = this.standIn.depth;
    return isNews;
  }

  /** Two levels may agree because both lack the same thing, so every axis is to look ahead. Returns whether one did not. */
  async lookAhead(): Promise<boolean> {
    const work = await this.#log.workAt(this.answer);
    let isNews = false;
    for (const side of this.#sides.filter(({ looksAhead }) => !looksAhead)) {
      const next = this.answer[side.name] + 1;
      const isDoubtful = side.share || side.error > this.#tolerance / 10;
      const dearest = Math.max(NOTICEABLE_WORK, work * DEAREST_CONFIRMATION[isDoubtful ? 'doubtful' : 'negligible']);
      const isAllButExact = side.share && (side.errorAtEnd?.(next - 1) ?? Infinity) < this.#tolerance / 10;
      if (
        isAllButExact ||
        !(await side.reaches(next)) ||
        (await this.#log.workAt(await this.#pilot(side, next))) > dearest
      )
        continue;
      side.looksAhead = isNews = true;
    }
    return isNews;
  }

  /** Looks one step ahead, which is cheap and often shows that the level will do; or else takes that step. */
  async improveWorst(): Promise<void> {
    const [side] = this.#sides.toSorted((a, b) => b.error - a.error);
    const { name, change } = side;
    // A level that the physics has set is doubted only on the word of a trial as deep as the answer.
    if (side.firstAnswer === 0 && !side.isDeep) {
      side.isDeep = true;
      return;
    }
    if (side.looksAhead) {
      if (await this.#stepUp(side)) return;
      throw new DeadEnd(
        `no better ${name === 'expansion' ? 'fit of the baths' : name.replaceAll('_', ' ')} could be found.`,
      );
    }
    side.looksAhead = true;
    await this.#measure(side);
    // Changes that do not shrink may be those of the pilot's own truncation.
    if (side.change < change / 2) return;
    this.#depths.shallowestPilot = this.#depths.after((await this.#pilot(side, this.answer[name] + 1)).depth);
  }

  /** Takes the stand-in one level up, after it has failed. Returns whether there was one. */
  async force(name: string): Promise<boolean> {
    const side = this.#sides.find((each) => each.name === name);
    if (!side || (this.standIn[name] === this.answer[name] && !(await this.#stepUp(side)))) return false;
    this.standIn[name] = this.answer[name];
    return true;
  }

  async #measure(side: Side): Promise<void> {
    const level = this.answer[side.name];
    const behind = () => this.#step(side, level - 1, level);
    if (!side.looksAhead) {
      side.change = await behind();
      side.error = ERROR_AFTER_STEP * side.change;
      // The last level of an axis may be exact.
      if (side.error > 0 && !side.errorAtEnd && !(await side.reaches(level + 1))) side.error = 0;
    } else if (await side.reaches(level + 1)) {
      side.change = await this.#step(side, level, level + 1);
      const expected = level > 0 && side.share ? side.share(level) * (await behind()) : 0;
      side.error = Math.max(ERROR_BEFORE_STEP * side.change, expected < Infinity ? LEAST_OF_EXPECTED * expected : 0);
      if (side.change === Infinity && level > 0) side.error = ERROR_AFTER_STEP * (await behind());
    } else {
      const left = side.errorAtEnd?.(level) ?? 0;
      side.change = 0;
      side.error = level > 0 && left > 0 ? Math.min(left, ERROR_AFTER_STEP * (await behind())) : left;
    }
  }

  /** The point at which the step up to this level is measured. */
  async #pilot(side: Side, level: number): Promise<Point> {
    const least = side.isDeep ? this.answer.depth : ((await side.leastDepth?.(level, this.answer)) ?? 0);
    const alike = await this.#depths.pilot(this.standIn, this.answer.depth, await this.#space.bridgeAt(this.answer));
    const depth = Math.max(alike, Math.min(least, this.standIn.depth));
    const followed = side.follows && { [side.follows]: this.answer[side.follows] };
    return { ...this.standIn, ...followed, depth, [side.name]: level };
  }

  /** The change between two levels of an axis. A pilot that diverges says nothing, so the next deeper one is tried. */
  async #step(side: Side, from: number, to: number): Promise<number> {
    if (from === to) return 0;
    for (let pilot = await this.#pilot(side, to); ; pilot = { ...pilot, depth: this.#depths.after(pilot.depth) }) {
      const change = await this.#log.change({ ...pilot, [side.name]: from }, pilot);
      if (change < Infinity || pilot.depth >= this.standIn.depth) return change;
    }
  }

  async #stepUp(side: Side): Promise<boolean> {
    const { name } = side;
    if (!(await side.reaches(this.answer[name] + 1))) return false;
    if (!side.standInGap) this.standIn[name] = this.answer[name];
    this.answer[name]++;
    side.looksAhead = false;
    return true;
  }
}
