import { expansionLadder } from '../../bath/ladder.js';
import type { Expansion } from '../../bath/types.js';
import type { Discretisation, HierarchySettings } from '../discretisation.js';
import { pinnedDepth } from '../pinned.js';
import { type HierarchySetup, sizing } from '../sizing.js';
import { systemFrequency } from '../system-frequency.js';
import { furtherAxes } from './axes.js';
import type { Axis } from './axis.js';
import { likelyDepth, modeWeights } from './weights.js';

/** A discretisation, by its place along the axes of the search. */
export interface Point {
  depth: number;
  /** The step on each bath's ladder of expansions. It also lets fast modes hold more quanta. */
  rung: number;
  /** `max_excited_baths` */
  excited: number;
  /** The level of each further axis, by its name. */
  [axis: string]: number;
}

export type SideAxis = string;

/** With fewer baths, a limit on how many are excited saves less than it costs to test. */
const FEWEST_BATHS_TO_LIMIT = 5;
/** Each depth has at least this many times the ADOs of the last, so that the last trial is most of the cost. */
const GROWTH_PER_DEPTH = 1.5;
const DEEPEST = 1000;
const MOST_RUNGS = 20;

/** The discretisations that a job leaves open. */
export class SearchSpace {
  readonly sideAxes: SideAxis[] = [];
  readonly start: Point;
  readonly depthIsPinned: boolean;
  readonly #setup: HierarchySetup;
  readonly #further: Axis[];
  readonly #frequency: number;
  readonly #copies: number;
  readonly #ladders: (AsyncGenerator<Expansion> | undefined)[];
  /** [bath][rung] */
  readonly #rungs: Expansion[][];

  private constructor(setup: HierarchySetup, pinned: (Expansion | undefined)[]) {
    const { model, job, hierarchy } = setup;
    this.#setup = setup;
    this.#frequency = systemFrequency(setup);
    const demand = { span: hierarchy.span, frequency: this.#frequency, stationary: hierarchy.stationary ?? false };
    this.#ladders = pinned.map((expansion, bath) =>
      expansion ? undefined : expansionLadder(model.baths[bath], demand),
    );
    this.#rungs = pinned.map((expansion) => (expansion ? [expansion] : []));
    this.#copies = model.baths.reduce((count, { couplings }) => count + couplings.length, 0);
    this.depthIsPinned = pinnedDepth(setup) !== undefined;
    const limitsBaths = !job.hierarchy && !hierarchy.steps && this.#copies >= FEWEST_BATHS_TO_LIMIT;
    if (pinned.includes(undefined) || (!job.hierarchy && pinned.length > 0)) this.sideAxes.push('rung');
    if (limitsBaths) this.sideAxes.push('excited');
    this.start = { depth: pinnedDepth(setup) ?? 1, rung: 0, excited: limitsBaths ? 2 : this.#copies };
    this.#further = furtherAxes(setup);
    for (const { name } of this.#further) {
      this.sideAxes.push(name);
      this.start[name] = 0;
    }
  }

  static async create(setup: HierarchySetup, pinned: (Expansion | undefined)[]): Promise<SearchSpace> {
    const space = new SearchSpace(setup, pinned);
    await space.#climbTo(0);
    return space;
  }

  async discretisationAt(point: Point): Promise<Discretisation> {
    let discretisation = await this.#bathsAt(point);
    for (const axis of this.#further) discretisation = await axis.refine(discretisation, point[axis.name]);
    return discretisation;
  }

  /** The least depth at which a level differs from the one below. */
  leastDepth(axis: SideAxis, level: number): number {
    return axis === 'excited' ? level + 2 : (this.#named(axis)?.leastDepth?.(level) ?? 0);
  }

  #named(axis: SideAxis): Axis | undefined {
    return this.#further.find(({ name }) => name === axis);
  }

  async #bathsAt({ depth, rung, excited }: Point): Promise<Discretisation> {
    const { job, model, hierarchy: demands } = this.#setup;
    await this.#climbTo(rung);
    const expansions = this.#rungs.map((rungs) => rungs[Math.min(rung, rungs.length - 1)]);
    if (demands.steps) return { expansions, hierarchy: demands.steps(depth, expansions) };
    const hierarchy: HierarchySettings = { ...job.hierarchy, depth };
    if (job.hierarchy) return { expansions, hierarchy };
    const negligible = job.tolerance / 2 / 3 ** rung;
    const weights = modeWeights(model, expansions, {
      depth,
      negligible,
      span: demands.span,
      frequency: this.#frequency,
    });
    if (weights.flat().some((weight) => weight !== 1)) hierarchy.weights = weights.length === 1 ? weights[0] : weights;
    if (this.#setup.hasNoCommonBath) hierarchy.drop_common_bath = true;
    if (excited < Math.min(depth, this.#copies)) hierarchy.max_excited_baths = excited;
    return { expansions, hierarchy };
  }

  /** Where a search might end, from the expansions' own errors and the strength of the slowest mode. */
  async guess(): Promise<Discretisation> {
    const { job, model } = this.#setup;
    const point: Point = { ...this.start, excited: this.start.excited + 1 };
    for (const axis of this.#further) point[axis.name] = (await axis.likelyLevel?.()) ?? Number(await axis.reaches(1));
    while (this.errorAtEnd('rung', point.rung) > job.tolerance && (await this.reaches('rung', point.rung + 1)))
      point.rung++;
    if (this.depthIsPinned) return this.discretisationAt(point);
    if (this.#setup.hierarchy.steps) return this.discretisationAt({ ...point, depth: 4 });
    const { expansions } = await this.discretisationAt(point);
    return this.discretisationAt({ ...point, depth: likelyDepth(model, expansions, job.tolerance) });
  }

  /** The next depth. The step is odd, since errors alternate with the parity of the depth. */
  async deeper(point: Point): Promise<number | undefined> {
    if (this.#setup.hierarchy.steps) return point.depth + 1;
    const adosAt = async (depth: number) => sizing(this.#setup, await this.discretisationAt({ ...point, depth })).ados;
    const enough = GROWTH_PER_DEPTH * (await adosAt(point.depth));
    let depth = point.depth + 1;
    while (depth + 2 <= 1.6 * point.depth && (await adosAt(depth)) < enough) depth += 2;
    return this.depthIsPinned || depth > DEEPEST ? undefined : depth;
  }

  /** Whether a side axis goes as far as this level. */
  async reaches(axis: SideAxis, level: number): Promise<boolean> {
    const further = this.#named(axis);
    if (further) return further.reaches(level);
    if (axis === 'excited') return level <= this.#copies;
    await this.#climbTo(level);
    if (this.#rungs.some((rungs) => rungs.length > level)) return true;
    // Past the last expansion, a rung still loosens the weights.
    const { hierarchy, tolerance } = this.#setup.job;
    return !hierarchy && level <= MOST_RUNGS && this.errorAtEnd(axis, level) < tolerance / 10;
  }

  /** The error that is left where an axis ends: for the baths, that of the expansions which are not pinned. */
  errorAtEnd(axis: SideAxis, rung: number): number {
    const further = this.#named(axis);
    if (further) return further.errorAtEnd?.(rung) ?? 0;
    const open = axis === 'rung' ? this.#rungs.filter((_, bath) => this.#ladders[bath]) : [];
    return Math.max(0, ...open.map((rungs) => rungs[Math.min(rung, rungs.length - 1)].error));
  }

  async #climbTo(rung: number): Promise<void> {
    for (const [bath, ladder] of this.#ladders.entries()) {
      while (ladder && this.#rungs[bath].length <= rung) {
        const { done, value } = await ladder.next();
        if (done) break;
        this.#rungs[bath].push(value);
      }
    }
  }
}
