import type { Expansion } from '../../bath/types.js';
import type { Discretisation } from '../discretisation.js';
import { obstacleToLevels } from '../levels.js';
import { pinnedDepth } from '../pinned.js';
import { type HierarchySetup, sizing } from '../sizing.js';
import { systemFrequency } from '../system-frequency.js';
import { furtherAxes } from './axes.js';
import type { Axis } from './axis.js';
import { Ladders } from './ladders.js';
import { needsOf, type Surroundings } from './needs.js';
import { linesOf, reachOf, transitionsOf } from './transitions.js';
import { likelyDepth, TruncationPlan } from './truncation-plan.js';

/** A discretisation, by its depth and by its level on each other axis, under that axis's name. */
export type Point = { depth: number } & Record<string, number>;

/** An axis beside the depth, as the search sees it. */
export interface SideAxis extends Pick<Axis, 'name' | 'reaches' | 'errorAtEnd' | 'standInGap'> {
  /** The level at which the answer starts: 0 where the physics has set that level, and 1 where it is only the cheapest. */
  firstAnswer: number;
  /** The least depth at which this level shows its difference from the one below, for an answer like this. */
  leastDepth?(level: number, answer: Point): number | Promise<number>;
  /** The share of the error of the level below that this level should have left. */
  share?(level: number): number;
  /** An axis whose level adds to what this one refines, so that this one is measured at the answer's level of it. */
  follows?: string;
}

/** With fewer baths, a limit on how many are excited saves less than it costs to test. */
const FEWEST_BATHS_TO_LIMIT = 5;
const FEWEST_EXCITED = 2;
/** Each depth has at least this many times the ADOs of the last, so that the last trial is most of the cost. */
const GROWTH_PER_DEPTH = 1.5;
const DEEPEST = 1000;
const MOST_STEPS = 40;
/** Of all the oscillators together. The nodes are their square. */
const MOST_JOINT_LEVELS = 150;
/** Fits differ a little in a mode's strength, so a threshold lies this far below the mode that it is to admit. */
const THRESHOLD_MARGIN = 0.8;

/** The discretisations that a job leaves open. */
export class SearchSpace {
  readonly sideAxes: SideAxis[] = [];
  readonly start: Point;
  readonly depthIsPinned: boolean;
  readonly #setup: HierarchySetup;
  readonly #further: Axis[];
  readonly #ladders: Ladders;
  readonly #around: Surroundings;
  /** The search sets the weights and the other limits of the hierarchy, and not only its depth. */
  readonly #isFree: boolean;
  readonly #plans = new Map<number, TruncationPlan>();
  /** The Huang–Rhys factor from which a sharp mode is an oscillator. */
  #threshold = Infinity;

  private constructor(setup: HierarchySetup, pinned: (Expansion | undefined)[], pause?: () => Promise<void>) {
    const { model, job, task, hierarchy } = setup;
    const { span, stationary = false } = hierarchy;
    const hasGroundState = !task.takes?.includes('drop_common_bath') || job.system.orbitals !== undefined;
    const reaches = model.baths.map((bath) => reachOf(bath, hasGroundState));
    const transitions = model.baths.length > 0 ? transitionsOf(setup) : undefined;
    const demand = { span, stationary, frequency: systemFrequency(setup), tolerance: job.tolerance, pause };
    this.#setup = setup;
    this.#around = { ...demand, reaches, transitions };
    this.#ladders = new Ladders(model.baths, pinned, (bath) => ({
      ...demand,
      lines: linesOf(transitions ?? [], bath),
    }));
    this.#isFree = !job.hierarchy && !hierarchy.steps && model.baths.length > 0;
    this.#further = furtherAxes(setup);
    this.depthIsPinned = pinnedDepth(setup) !== undefined;
    if (pinned.includes(undefined)) this.sideAxes.push(this.#expansionAxis());
    if (this.#isFree) this.sideAxes.push(...this.#truncationAxes());
    this.sideAxes.push(...this.#further.map((axis) => ({ ...axis, firstAnswer: 1 })));
    const levels = this.sideAxes.map(({ name }) => [name, 0]);
    this.start = { depth: pinnedDepth(setup) ?? 1, expansion: 0, ...Object.fromEntries(levels) };
  }

  /** `pause` is awaited between fits. */
  static async create(setup: HierarchySetup, pinned: (Expansion | undefined)[], pause?: () => Promise<void>) {
    const space = new SearchSpace(setup, pinned, pause);
    await space.#ladders.at(0);
    return space;
  }

  /** Makes an oscillator of the strongest sharp mode in the tiers, if it has this Huang–Rhys factor and there is room. */
  async addOscillator(point: Point, weakest: number): Promise<boolean> {
    const { job, model, hierarchy } = this.#setup;
    const { nextStrength } = await this.planAt(point);
    if (!this.#isFree || obstacleToLevels(job, hierarchy) || nextStrength < weakest) return false;
    const threshold = THRESHOLD_MARGIN * nextStrength;
    const plan = new TruncationPlan(needsOf(await this.#ladders.at(point.expansion), this.#around), threshold);
    if (plan.jointLevels(model.baths.map(({ couplings }) => couplings.length)) > MOST_JOINT_LEVELS) return false;
    this.#threshold = threshold;
    this.#plans.clear();
    return true;
  }

  async planAt({ expansion }: Point): Promise<TruncationPlan> {
    const expansions = await this.#ladders.at(expansion);
    const plan = this.#plans.get(expansion) ?? new TruncationPlan(needsOf(expansions, this.#around), this.#threshold);
    this.#plans.set(expansion, plan);
    return plan;
  }

  /** The least depth at which a trial holds every transition that matters. */
  async bridgeAt(point: Point): Promise<number> {
    const { job, hierarchy } = this.#setup;
    return this.depthIsPinned || hierarchy.steps || job.hierarchy?.levels ? 0 : (await this.planAt(point)).bridge;
  }

  async discretisationAt(point: Point): Promise<Discretisation> {
    const expansions = await this.#ladders.at(point.expansion);
    let discretisation: Discretisation = { expansions, hierarchy: await this.#hierarchyAt(point, expansions) };
    for (const axis of this.#further) discretisation = await axis.refine(discretisation, point[axis.name]);
    return discretisation;
  }

  /** Where a search might end, from the expansions' own errors and the strength of the slowest mode. */
  async guess(): Promise<Discretisation> {
    const { job, hierarchy } = this.#setup;
    const point: Point = { ...this.start, excited_baths: 1 };
    for (const axis of this.#further) point[axis.name] = (await axis.likelyLevel?.()) ?? Number(await axis.reaches(1));
    while (this.#ladders.errorAt(point.expansion) > job.tolerance && (await this.#ladders.reaches(point.expansion + 1)))
      point.expansion++;
    if (this.depthIsPinned) return this.discretisationAt(point);
    if (hierarchy.steps) return this.discretisationAt({ ...point, depth: 4 });
    const spreads = this.#around.reaches.map(({ spread }) => spread);
    const likely = likelyDepth(await this.#ladders.at(point.expansion), spreads, job.tolerance);
    const { hasOscillators, fullDepth, bridge } = await this.planAt(point);
    return this.discretisationAt({
      ...point,
      depth: Math.max(bridge + 1, hierarchy.likelyDepth ?? 0, hasOscillators ? Math.min(likely, fullDepth) : likely),
    });
  }

  /** The next depth. The step is odd, since errors alternate with the parity of the depth. */
  async deeper(point: Point): Promise<number | undefined> {
    if (this.#setup.hierarchy.steps) return point.depth < MOST_STEPS ? point.depth + 1 : undefined;
    const adosAt = async (depth: number) => sizing(this.#setup, await this.discretisationAt({ ...point, depth })).ados;
    const enough = GROWTH_PER_DEPTH * (await adosAt(point.depth));
    let depth = point.depth + 1;
    while (depth + 2 <= 1.6 * point.depth && (await adosAt(depth)) < enough) depth += 2;
    return this.depthIsPinned || depth > DEEPEST ? undefined : depth;
  }

  async #hierarchyAt(point: Point, expansions: Expansion[]) {
    const { job, hierarchy: demands, hasNoCommonBath } = this.#setup;
    const { depth, quanta, vibrational_quanta: vibrations, levels, excited_baths = Infinity } = point;
    if (demands.steps) return demands.steps(depth, expansions);
    if (!this.#isFree) return { ...job.hierarchy, depth };
    const hierarchy = (await this.planAt(point)).settingsAt({ depth, quanta, vibrations, levels });
    // Leads take their quanta from the same depth, whatever the baths need.
    if (job.system.orbitals !== undefined) hierarchy.depth = Math.max(depth, hierarchy.depth);
    const excited = FEWEST_EXCITED + excited_baths;
    if (this.#copies >= FEWEST_BATHS_TO_LIMIT && excited < Math.min(hierarchy.depth, this.#copies)) {
      hierarchy.max_excited_baths = excited;
    }
    return hasNoCommonBath ? { ...hierarchy, drop_common_bath: true } : hierarchy;
  }

  get #copies(): number {
    return this.#setup.model.baths.reduce((count, { couplings }) => count + couplings.length, 0);
  }

  #expansionAxis(): SideAxis {
    return {
      name: 'expansion',
      firstAnswer: 1,
      reaches: (rung) => this.#ladders.reaches(rung),
      errorAtEnd: (rung) => this.#ladders.errorAt(rung),
      share: (rung) => this.#ladders.errorAt(rung) / this.#ladders.errorAt(rung - 1),
    };
  }

  #truncationAxes(): SideAxis[] {
    const predicted = { firstAnswer: 0, reaches: (level: number) => level <= MOST_STEPS, errorAtEnd: () => Infinity };
    const leastDepth = async (_: number, answer: Point) => (await this.planAt(answer)).testedQuanta(answer.depth);
    const excited = {
      name: 'excited_baths',
      firstAnswer: 1,
      reaches: (level: number) => FEWEST_EXCITED + level <= this.#copies,
      // A limit shows only well below the depth.
      leastDepth: (level: number) => FEWEST_EXCITED + level + 2,
    };
    return [
      { ...predicted, name: 'quanta', follows: 'expansion', leastDepth },
      { ...predicted, name: 'vibrational_quanta', follows: 'expansion', leastDepth: (_, { depth }) => depth },
      { ...predicted, name: 'levels' },
      ...(this.#copies >= FEWEST_BATHS_TO_LIMIT ? [excited] : []),
    ];
  }
}
