import type { Point } from './space.js';
import type { TrialLog } from './trial-log.js';

/** Changes are taken to shrink no faster than this, since one may be small by chance. */
const LEAST_RATIO = 0.2;
/** Changes that shrink more slowly than this give no sound estimate, though one that is far within the tolerance will do. */
const SOUND_RATIO = 0.7;
/** A change that grows, and is above this share of the tolerance, may be the start of a process that was missing. */
const VISIBLE_SHARE = 1 / 50;
/** Other axes are measured on a shallower hierarchy: one that errs by less than this, and has this share of the depth. */
export const PILOT_ERROR = 0.1;
const PILOT_SHARE = 0.45;
/** It must also have left less than this share of the first trial's error, or it may lack the very effect that is sought. */
const PILOT_REMAINDER = 0.3;

export interface Remainder {
  error: number;
  /** The changes shrink fast enough for `error` to be shown. */
  isSound: boolean;
  /** The last change was no smaller than the one before, and above the tolerance. */
  grows: boolean;
}

const UNKNOWN: Remainder = { error: Infinity, isSound: false, grows: false };

/** The depths that a search has climbed, and what their trials say of the error. Each point has the last of them. */
export class Depths {
  readonly climbed: number[];
  /** No pilot is shallower than this. */
  shallowestPilot = 0;
  readonly #log: TrialLog;
  readonly #tolerance: number;
  readonly #leastRatio: number;

  constructor(first: number, log: TrialLog, tolerance: number, leastRatio = LEAST_RATIO) {
    this.#leastRatio = leastRatio;
    this.climbed = [first];
    this.#log = log;
    this.#tolerance = tolerance;
  }

  /**
   * The remainder of a geometric series through the last changes, of which the last must lie between trials that have
   * the `bridge`. Errors alternate, so two changes must be small, unless the first trial was already `deepEnough`.
   */
  async remainder(point: Point, bridge: number, deepEnough: number): Promise<Remainder> {
    const [third, second, first] = this.climbed.toReversed().map((depth) => ({ ...point, depth }));
    if (!second || second.depth < bridge || (!first && second.depth < deepEnough)) return UNKNOWN;
    const last = await this.#log.change(second, third);
    if (!first) return { error: 0.6 * last, isSound: true, grows: false };
    const previous = await this.#log.change(first, second);
    if (!Number.isFinite(last + previous)) return UNKNOWN;
    if (last > previous && last > VISIBLE_SHARE * this.#tolerance) return { ...UNKNOWN, grows: last > this.#tolerance };
    const ratio = Math.min(0.85, Math.max(this.#leastRatio, last / previous || 0));
    const error = Math.max(last, ratio * previous) * Math.max(3 * this.#leastRatio, (1.3 * ratio) / (1 - ratio));
    return { error, isSound: ratio <= SOUND_RATIO || error <= this.#tolerance, grows: false };
  }

  /** The shallowest depth, from `least` on, that is like enough to the answer's for other axes to be measured there. */
  async pilot(point: Point, answerDepth: number, least: number): Promise<number> {
    const candidates = this.climbed.filter(
      (depth) => depth >= Math.max(least, this.shallowestPilot, PILOT_SHARE * answerDepth),
    );
    const errorAt = (depth: number) => this.#log.change({ ...point, depth }, point);
    const likeEnough = Math.min(PILOT_ERROR, PILOT_REMAINDER * (await errorAt(this.climbed[0])));
    for (const depth of candidates) if ((await errorAt(depth)) <= Math.max(likeEnough, this.#tolerance)) return depth;
    return point.depth;
  }

  /** The depth after this one; itself if it is the last. */
  after(depth: number): number {
    return this.climbed.find((climbed) => climbed > depth) ?? depth;
  }
}
