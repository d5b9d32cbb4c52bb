// The steady state of a system between leads.

import type { Evolution } from '../../engine/evolution.js';
import { DivergenceError } from '../../errors.js';
import { entryCount, matrixOfBlocks } from '../../hierarchy/block-matrix.js';
import { gathered, scattered, traceWeights, valuesOf } from '../../hierarchy/block-states.js';
import type { BlockEquation } from '../../hierarchy/blocks.js';
import type { FermionicSize } from '../../hierarchy/fermionic.js';
import { complex, over } from '../../math/complex.js';
import { type ComplexMatrix, hermitianParts, identity } from '../../math/complex-matrix.js';
import { addMultiple } from '../../math/gmres.js';
import { bilinear } from '../../math/lanczos.js';
import { Random } from '../../math/random.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { HierarchySolver } from '../stationary/linear.js';
import { type Settled, startOf, verdictOn } from '../stationary/settling.js';
import { ACCEPTABLE_ERROR, compared, fixedPointOf } from '../stationary/state.js';
import { CurrentMeter, type LeadHierarchy, leadHierarchyOf } from './hierarchy.js';

/** The top ADO is eliminated as a dense block, which beyond this size is slower than propagation. */
const MOST_TOP_ELEMENTS = 1300;
const MOST_ENTRIES = 4e7;
/** The error of a linear solve, and that aimed at by propagation. */
const ACCURACY = 1e-9;
const SLOPE_ACCURACY = 1e-8;
const TESTED_DEPTH = 2;

/**
 * About how many products with the matrix a steady state costs: GMRES and the dense elimination of the top ADO and its
 * neighbours, or else propagation.
 */
export function steadyProducts({ elements, top }: FermionicSize): number {
  return top > MOST_TOP_ELEMENTS ? 3000 : 150 + top ** 3 / (2 * elements);
}

/** Whether an equation is small enough for a `HierarchySolver`. */
export function isSolvable(equation: BlockEquation): boolean {
  return equation.nodeStart[1] <= MOST_TOP_ELEMENTS && entryCount(equation) <= MOST_ENTRIES;
}

/** The job's initial state, or else equal populations. Throws if the former leads to no steady state. */
export function leadStartOf(setting: TaskSetting<unknown>): ComplexMatrix {
  return setting.model.initial ? startOf(setting) : identity(setting.model.hamiltonian.size);
}

/** A trial's hierarchy, ready to give its steady states. */
export class SteadyLeads {
  readonly hierarchy: LeadHierarchy;
  readonly #evolution: Evolution<BlockEquation>;
  readonly #meter: CurrentMeter;
  /** Undefined on a GPU, and where the matrix is too large or has resisted: the state is then propagated. */
  #solver: HierarchySolver | undefined;

  private constructor(context: TaskContext<unknown>, hierarchy: LeadHierarchy, evolution: Evolution<BlockEquation>) {
    const { equation } = hierarchy;
    this.hierarchy = hierarchy;
    this.#evolution = evolution;
    this.#meter = new CurrentMeter(hierarchy, context.model);
    if (evolution.precision === 'single' || !isSolvable(equation)) return;
    this.#solver = new HierarchySolver(matrixOfBlocks(equation), equation.nodeStart[1], complex(0), () =>
      context.progress({ fraction: 0 }),
    );
  }

  static async of(context: TaskContext<unknown>): Promise<SteadyLeads> {
    const hierarchy = await leadHierarchyOf(context);
    const evolution = await context.blocks(hierarchy.equation, { ados: hierarchy.ados, doublePrecision: true });
    return new SteadyLeads(context, hierarchy, evolution);
  }

  /** The state of trace 1 that is reached from this top ADO. */
  async from(start: ComplexMatrix): Promise<Settled & { state: Float64Array }> {
    const { equation, elementsOf, size } = this.hierarchy;
    const first = new Float64Array(2 * equation.nodeStart[equation.nodes]);
    first.set(gathered(start, elementsOf(0)));
    const solved = await this.#solver?.solve(first);
    if (!solved) this.#solver = undefined;
    const { vector, error } = solved
      ? { vector: solved, error: ACCURACY }
      : await fixedPointOf(this.#evolution, first, 2 * equation.nodeStart[1], ACCURACY);
    const state = new Float64Array(vector.length);
    addMultiple(state, vector, over(complex(1), this.#traceOf(vector)));
    const [rho] = hermitianParts(scattered(state, elementsOf(0), size));
    return { state, rho, error, reached: error <= ACCEPTABLE_ERROR };
  }

  #traceOf(state: Float64Array) {
    return bilinear(traceWeights(identity(this.hierarchy.size), this.hierarchy.elementsOf(0)), state);
  }

  currents(state: Float64Array): number[] {
    return this.#meter.currents(this.#meter.ados.map((ado) => valuesOf(this.hierarchy, state, ado)));
  }

  /**
   * dI/dV of each lead, with V the job's `bias`; nothing where the state was propagated. A bias only turns each ADO, at
   * the frequency Σ ± share, so the derivative of the state solves L x′ = −L′ x.
   */
  async conductances(state: Float64Array, shares: number[]): Promise<number[] | undefined> {
    const { tree, leadIndices } = this.hierarchy;
    const turning = new Float64Array(this.hierarchy.problem.indices.length);
    for (const { mode, lead, sign } of leadIndices) turning[mode] = sign * shares[lead];
    const right = new Float64Array(state.length);
    for (let ado = 1; ado < tree.count; ado++) {
      let frequency = 0;
      for (let entry = tree.downStart[ado]; entry < tree.downStart[ado + 1]; entry++)
        frequency += turning[tree.mode[entry]];
      addMultiple(valuesOf(this.hierarchy, right, ado), valuesOf(this.hierarchy, state, ado), complex(0, -frequency));
    }
    const slope = await this.#solver?.solve(new Float64Array(0), right, SLOPE_ACCURACY);
    if (!slope) return undefined;
    const { re, im } = this.#traceOf(slope);
    addMultiple(slope, state, complex(-re, -im));
    return this.currents(slope);
  }
}

/** Tests whether a random start ends in the same state, and warns of whatever is amiss. */
export function leadVerdictOn(found: Settled, context: TaskContext<unknown>): ReturnType<typeof verdictOn> {
  return verdictOn(found, context, async () => {
    const random = new Random(1);
    const noisy = identity(found.rho.size);
    noisy.re.set(noisy.re.map((value) => value + random.normal() / 3));
    noisy.im.set(noisy.im.map(() => random.normal() / 3));
    const [start] = hermitianParts(noisy);
    const { discretisation } = context;
    // What is conserved is so at any depth, so a shallow hierarchy can clear a deep one.
    if (discretisation && discretisation.hierarchy.depth > TESTED_DEPTH) {
      const hierarchy = { ...discretisation.hierarchy, depth: TESTED_DEPTH };
      const shallow = await SteadyLeads.of({ ...context, discretisation: { ...discretisation, hierarchy } });
      try {
        const verdict = compared(await shallow.from(leadStartOf(context)), await shallow.from(start));
        if (verdict.unique) return verdict;
      } catch (error) {
        if (!(error instanceof DivergenceError)) throw error;
      }
    }
    return compared(found, await (await SteadyLeads.of(context)).from(start));
  });
}
