import type { AnyEquation } from '../hierarchy/blocks.js';
import { type Equation, type NodeForm, nodeSize } from '../hierarchy/equation.js';
import { type Layout, layOutFrugally } from '../hierarchy/layout.js';
import { countLevels } from '../hierarchy/oscillator-space.js';
import { displacedOscillators, oscillatorFirstTier, oscillatorsOf } from '../hierarchy/oscillators.js';
import { relaxedAmplitudes, relaxedDisplacements } from '../hierarchy/relaxed.js';
import { modesOf, type OpenSystem } from '../hierarchy/system.js';
import { type AdoTree, type GrowthRule, growTree, upOf } from '../hierarchy/tree.js';
import type { ComplexMatrix } from '../math/complex-matrix.js';
import { Evolution } from './evolution.js';
import { DynamicFilter } from './filter.js';
import type { HierarchyState, PropagationRequest, Trajectory } from './propagation.js';
import type { Session } from './session.js';

export interface HeomOptions {
  form?: NodeForm;
  /** Stores one ADO of each orbit under translation. The system must be a uniform ring, and every state invariant. */
  translationSymmetry?: boolean;
  /** Replaces the model's Hamiltonian. Either way the mean of the real diagonal is subtracted. */
  hamiltonian?: ComplexMatrix;
}

/** A system operator times a bath state. */
export interface ProductState {
  /** In the node's form: a packed Hermitian matrix, or a ket. */
  top: Float64Array;
  /** The bath is in equilibrium with this site (from 0) occupied; left out, it is thermal. */
  relaxedOn?: number;
}

export interface HierarchyDefinition extends Omit<HeomOptions, 'hamiltonian'> {
  system: OpenSystem;
  /** A fresh rule for the ADOs that may be kept. */
  allowed(): GrowthRule;
  /** The threshold of the dynamic filter. */
  filter: number | undefined;
}

/** A model's hierarchy on a backend. */
export class Heom {
  readonly #session: Session;
  readonly #definition: HierarchyDefinition;
  /** Under a filter this is the top ADO alone, and each state brings its own. */
  readonly layout: Layout;

  constructor(session: Session, definition: HierarchyDefinition, layout?: Layout) {
    const { system, form = 'density', filter, allowed, translationSymmetry } = definition;
    const tree = () => growTree(modesOf(system).length, filter ? { ...allowed(), admit: () => false } : allowed());
    this.#session = session;
    this.#definition = definition;
    this.layout = layout ?? layOutFrugally(system, form, tree, translationSymmetry && !filter);
    const ados = this.layout.tree.count * countLevels(oscillatorsOf(system)) ** 2;
    session.usage.ados = Math.max(session.usage.ados, ados);
  }

  /** For a task that reports and checkpoints many short propagations as one. */
  get session(): Session {
    return this.#session;
  }

  get equation(): Equation {
    return this.layout.equation;
  }

  get precision(): 'single' | 'double' {
    return this.#session.backend.precision;
  }

  /** Each member of the batch is a sum of product states. */
  prepare(members: ProductState[][]): HierarchyState {
    const { system, filter } = this.#definition;
    const size = nodeSize(this.equation);
    const sites = new Set(members.flat().flatMap(({ relaxedOn }) => relaxedOn ?? []));
    const displacements = new Map([...sites].map((site) => [site, relaxedDisplacements(system, site)]));
    const liveAdos = filter ? this.#treeAbove(filter, [...displacements.values()]) : undefined;
    const stored = liveAdos ? Array.from({ length: liveAdos.count }, (_, ado) => ado) : this.layout.orbits.stored;
    const isCentred = oscillatorsOf(system).some(({ centre }) => centre !== 0);
    const states = members.map((products) => {
      const isRelaxed = products.some(({ relaxedOn }) => relaxedOn !== undefined);
      const nodes = isRelaxed || isCentred ? stored.length * countLevels(oscillatorsOf(system)) ** 2 : 1;
      const state = new Float64Array(nodes * size);
      for (const { top, relaxedOn = -1 } of products) {
        const displacement = displacements.get(relaxedOn);
        const amplitudes = displacement && relaxedAmplitudes(liveAdos ?? this.layout.tree, displacement);
        const shifted = displacement || isCentred ? displacedOscillators(system, displacement) : [1];
        for (let node = 0; node < (amplitudes || isCentred ? nodes : 1); node++) {
          const ofTiers = amplitudes ? amplitudes[stored[node % stored.length]] : Number(node % stored.length === 0);
          const amplitude = ofTiers * shifted[Math.floor(node / stored.length)];
          if (amplitude !== 0) for (let k = 0; k < size; k++) state[node * size + k] += amplitude * top[k];
        }
      }
      return state;
    });
    return { members: states, liveAdos };
  }

  propagate(state: HierarchyState, request: PropagationRequest): Promise<Trajectory> {
    const { system, allowed, filter: threshold } = this.#definition;
    if (threshold && !state.liveAdos) throw new Error('A filtered state has lost its set of ADOs.');
    const filter = threshold ? new DynamicFilter(system, this.equation.form, allowed, threshold) : undefined;
    return this.on(this.equation).propagate(state, request, filter);
  }

  /** L · state, without drives. */
  apply(state: HierarchyState): Promise<HierarchyState> {
    return this.on(this.equation).apply(state);
  }

  /** The same backend and drives with any equation, such as one on blocks of these ADOs. */
  on<Form extends AnyEquation>(equation: Form): Evolution<Form> {
    return new Evolution(this.#session, equation, this.#definition.system.drives);
  }

  /** The ADO of the first member with one quantum in one of the system's modes, if it is kept. Not for a symmetric ring. */
  firstTier({ members: [member], liveAdos }: HierarchyState, mode: number): Float64Array | undefined {
    const tree = liveAdos ?? this.layout.tree;
    const size = nodeSize(this.equation);
    const ado = upOf(tree, 0, mode);
    if (ado >= 0) return member.subarray(ado * size, (ado + 1) * size);
    return oscillatorFirstTier(this.#definition.system, mode)?.reduce(
      (sum, [, element, weight]) => sum.map((value, k) => value + weight * member[element * tree.count * size + k]),
      new Float64Array(size),
    );
  }

  /** The same backend and stepper on an equation derived from this one, such as an extended hierarchy. */
  withEquation(equation: Equation): Heom {
    return new Heom(this.#session, this.#definition, { ...this.layout, equation });
  }

  /** The ADOs in which any of these relaxed baths reaches the threshold. */
  #treeAbove(threshold: number, displacements: number[][]): AdoTree {
    const allowed = this.#definition.allowed();
    const amplitudes = [displacements.map(() => 1)];
    return growTree(modesOf(this.#definition.system).length, {
      modeRange: allowed.modeRange,
      admit(candidate) {
        const { tier, mode, quanta } = candidate;
        amplitudes[tier] = amplitudes[tier - 1].map(
          (value, k) => Math.abs(value * displacements[k][mode]) / Math.sqrt(quanta),
        );
        return Math.max(0, ...amplitudes[tier]) >= threshold && allowed.admit(candidate);
      },
    });
  }
}
