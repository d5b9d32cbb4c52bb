// A trial's hierarchy with leads, and the currents that its first tier holds.

import type { Place } from '../../hierarchy/allowed-elements.js';
import { assembleBlocks, type BlockHierarchy, type BlockProblem } from '../../hierarchy/assemble-blocks.js';
import { blocksWithOscillators } from '../../hierarchy/block-oscillators.js';
import { traceWeights } from '../../hierarchy/block-states.js';
import { type FermionicSystem, type FermionicTruncation, fermionicTree, termsOf } from '../../hierarchy/fermionic.js';
import { upOf } from '../../hierarchy/tree.js';
import { adjoint, type ComplexMatrix, entriesOf, scaled } from '../../math/complex-matrix.js';
import { bilinear } from '../../math/lanczos.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Model } from '../../model/model.js';
import { type Discretisation, openSystemOf, truncationOf } from '../../run/discretisation.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { leadExponentsOf, poorLeadWarnings } from './expansions.js';
import { requireOrbitals, weakestStrength } from './scales.js';

export function fermionicSystemOf(
  setting: TaskSetting<unknown>,
  discretisation: Discretisation,
): { system: FermionicSystem; truncation: FermionicTruncation } {
  const { model } = setting;
  const exponents = leadExponentsOf(setting);
  const leads = requireOrbitals(model).leads.flatMap(({ couplings }, l) =>
    couplings.map((coupling) => ({ coupling, exponents: exponents[l] })),
  );
  return {
    system: { ...openSystemOf(model, discretisation), leads },
    truncation: { ...truncationOf(model, discretisation), leadDepth: discretisation.hierarchy.lead_depth ?? Infinity },
  };
}

/** The elements of ρ that a trial starts from: the diagonal, and those of the initial state. */
export function topSupportOf({ hamiltonian, initial }: Model): Place[] {
  const diagonal = Array.from({ length: hamiltonian.size }, (_, state) => ({ row: state, column: state }));
  return [...diagonal, ...(initial ? entriesOf(initial.density) : [])];
}

/** An index of a lead, with the ADO that has its one quantum. */
export interface LeadIndex {
  /** Among all the hierarchy's indices. */
  mode: number;
  lead: number;
  /** 1 for C⁺, which fills the system, and −1 for C⁻. */
  sign: number;
  /** −1 if the hierarchy leaves it out. */
  ado: number;
  /** The ADO adds −i up [operator, ρ_k] to the equation of ρ. The operator is D or D†. */
  operator: ComplexMatrix;
  up: number;
}

export interface LeadHierarchy extends BlockHierarchy {
  /** The tree's, times the elements of any oscillators. */
  ados: number;
  problem: BlockProblem;
  leadIndices: LeadIndex[];
}

export async function leadHierarchyOf(context: TaskContext<unknown>): Promise<LeadHierarchy> {
  const { model, discretisation } = context;
  if (!discretisation) throw new Error('The task declared no hierarchy.');
  await context.checkSize();
  for (const warning of poorLeadWarnings(context)) context.warn(warning);
  const { system, truncation } = fermionicSystemOf(context, discretisation);
  if (system.leads.length > 0 && Math.min(truncation.depth, truncation.leadDepth) === 0) {
    context.warn('With a depth or lead_depth of 0 the leads have no effect. Give at least 2, or leave it out.');
  }
  const problem = { ...termsOf(system), tree: fermionicTree(system, truncation), start: topSupportOf(model) };
  const owners = requireOrbitals(model).leads.flatMap(({ couplings }, lead) => couplings.map(() => lead));
  const leadIndices = system.leads
    .flatMap(({ coupling, exponents }, channel) => {
      const signs = [
        { sign: 1, operator: coupling },
        { sign: -1, operator: adjoint(coupling) },
      ];
      return exponents.pairs.flatMap(({ up }) => signs.map((one) => ({ ...one, up, lead: owners[channel] })));
    })
    .map((index, k) => {
      const mode = truncation.weights.length + k;
      return { ...index, mode, ado: upOf(problem.tree, 0, mode) };
    });
  const blocks = assembleBlocks(problem);
  const equation = blocksWithOscillators(blocks, system);
  return {
    ...blocks,
    equation,
    ados: (blocks.tree.count * equation.nodes) / blocks.equation.nodes,
    problem,
    leadIndices,
  };
}

/** Reads the particle current from each lead into the system: Σ_k ±i up_k Tr(operator_k ρ_k) over its indices. */
export class CurrentMeter {
  /** The ADOs that it reads. */
  readonly ados: number[];
  readonly #terms: { lead: number; weights: Float64Array }[];
  readonly #leads: number;

  constructor({ leadIndices, nodeOf, elementsOf }: LeadHierarchy, model: Model) {
    const read = leadIndices.filter(({ ado, up }) => ado >= 0 && nodeOf[ado] >= 0 && up !== 0);
    this.ados = read.map(({ ado }) => ado);
    this.#terms = read.map(({ lead, sign, ado, operator, up }) => ({
      lead,
      weights: traceWeights(scaled(operator, 0, sign * up), elementsOf(ado)),
    }));
    this.#leads = requireOrbitals(model).leads.length;
  }

  /** `values` are those of `ados`, in their order. */
  currents(values: Float64Array[]): number[] {
    const currents = new Array<number>(this.#leads).fill(0);
    for (const [k, { lead, weights }] of this.#terms.entries()) currents[lead] += bilinear(weights, values[k]).re;
    return currents;
  }
}

/** Currents below a thousandth of the weakest Γ are not held to a relative error. */
export function negligibleCurrentOf(model: Model): number {
  return weakestStrength(requireOrbitals(model)) / 1000 || 1;
}

/** Numbers that change by the error of `values` relative to their largest, or to `floor` if that is more. */
export function relativeToLargest(values: number[], floor: number): number[] {
  const scale = Math.max(largestMagnitude(values), floor);
  return [Math.log(scale), ...values.map((value) => value / scale)];
}
