// Sharp modes kept as oscillators with a few levels (pseudomodes), in place of tiers of the hierarchy. Both tend to the same
// answer, but cutting off an oscillator's levels leaves a Lindblad equation, which cannot grow.
import { sharpModesOf } from '../bath/sharp-modes.js';
import { addScaled, type ComplexMatrix, entriesOf, identity } from '../math/complex-matrix.js';
import type { Equation, NodeForm, Term } from './equation.js';
import { type Entries, type Oscillator, OscillatorSpace } from './oscillator-space.js';
import { displacementsOf } from './relaxed.js';
import type { OpenSystem } from './system.js';

/** `first` counts over all the system's modes. */
export interface SystemOscillator extends Oscillator {
  bath: number;
  /** Its levels are those of the oscillator at rest where Q = `centre`, which displaces its two modes by `offsets`. */
  centre: number;
  offsets: number[];
}

export function oscillatorsOf({ baths }: Pick<OpenSystem, 'baths'>): SystemOscillator[] {
  let earlier = 0;
  return baths.flatMap(({ exponents }, bath) => {
    const offset = earlier;
    earlier += exponents.modes.length;
    if (!exponents.modes.some(({ levels }) => levels)) return [];
    return sharpModesOf(exponents).flatMap((mode) => {
      const { levels, centre = 0 } = exponents.modes[mode.first];
      const offsets = centre ? displacementsOf(exponents, centre).slice(mode.first, mode.first + 2) : [0, 0];
      return levels ? { ...mode, first: offset + mode.first, bath, levels, centre, offsets } : [];
    });
  });
}

/** Seen from their centres, the oscillators couple to Q − centre, and their mean fields g⟨X⟩Q are part of H. */
export function centred(hamiltonian: ComplexMatrix, { baths }: OpenSystem, oscillators: SystemOscillator[]) {
  return {
    couplings: oscillators.map(({ bath, centre }) =>
      addScaled(baths[bath].coupling, identity(hamiltonian.size), -centre),
    ),
    hamiltonian: oscillators.reduce(
      (sum, { bath, coupling, offsets, scales }) =>
        addScaled(sum, baths[bath].coupling, (coupling * offsets[0]) / scales[0]),
      hamiltonian,
    ),
  };
}

/**
 * The hierarchy `base` of the other modes, once for each element of the oscillators' state W. Node e·base.nodes + n is
 * element e of ADO n, so the first base.nodes are the ADOs themselves. Each oscillator adds
 *
 *     −ig [Q, {X, W}/2] − i Σ_{Y = X, P} (c_Y Q Y⁻ − c_Y* Y⁻ Q),    Y⁻ = −i[Y, W]
 */
export function withOscillators(base: Equation, system: OpenSystem): Equation {
  const oscillators = oscillatorsOf(system);
  if (oscillators.length === 0) return base;
  const space = new OscillatorSpace(oscillators);
  const places = oscillators.map((_, k) => base.operators.length + k);
  const { rates, inflows } = inflowsOf(space, oscillators, system.baths.length, base.form, places);
  const { hamiltonian, couplings } = centred(base.hamiltonian, system, oscillators);
  const operators = [...base.operators, ...couplings.map(entriesOf)];
  const terms = [...base.terms];
  const known = new Map<string, number>();
  const indexOf = (term: Term) => {
    const key = `${term.operator} ${term.re} ${term.im}`;
    if (!known.has(key)) known.set(key, terms.push(term) - 1);
    return known.get(key) ?? 0;
  };

  const nodes = space.size * base.nodes;
  const edges = space.size * base.edgeSource.length + base.nodes * inflows.reduce((sum, { size }) => sum + size, 0);
  const [edgeStart, edgeSource, edgeTerm] = [nodes + 1, edges, edges].map((length) => new Uint32Array(length));
  const damping = new Float64Array(nodes);
  let edge = 0;
  inflows.forEach((inflow, element) => {
    const added = [...inflow.values()].map(({ source, ...term }) => [source * base.nodes, indexOf(term)]);
    const start = element * base.nodes;
    for (let ado = 0; ado < base.nodes; ado++) {
      damping[start + ado] = base.damping[ado] + rates[element];
      for (let own = base.edgeStart[ado]; own < base.edgeStart[ado + 1]; own++) {
        edgeSource[edge] = start + base.edgeSource[own];
        edgeTerm[edge++] = base.edgeTerm[own];
      }
      for (const [source, term] of added) {
        edgeSource[edge] = source + ado;
        edgeTerm[edge++] = term;
      }
      edgeStart[start + ado + 1] = edge;
    }
  });
  return { ...base, hamiltonian, operators, nodes, damping, terms, edgeStart, edgeSource, edgeTerm, levels: undefined };
}

/**
 * For each element of W, its own rate of decay and the terms that reach it from the others. Among the operators, the
 * identity is number `unit`, and the oscillators' couplings are their baths' unless `couplings` has others.
 */
export function inflowsOf(
  space: OscillatorSpace,
  oscillators: SystemOscillator[],
  unit: number,
  form: NodeForm,
  couplings = oscillators.map(({ bath }) => bath),
) {
  const rates = new Float64Array(space.size);
  const inflows = Array.from(rates, () => new Map<number, Term & { source: number }>());
  const add = (entries: Entries, operator: number, re: number, im: number) => {
    for (const [target, source, value] of re === 0 && im === 0 ? [] : entries) {
      const key = operator * space.size + source;
      const term = inflows[target].get(key) ?? { source, operator, re: 0, im: 0, shift: 0 };
      inflows[target].set(key, { ...term, re: term.re + re * value, im: term.im + im * value });
    }
  };
  const free = space.free();
  for (const [target, source, value] of free) if (target === source) rates[target] = -value;
  const between = free.filter(([target, source]) => target !== source);
  // vρ is −i(X − X†) with X = ivρ/2, and vψ is −iX with X = ivψ.
  add(between, unit, 0, form === 'density' ? 0.5 : 1);
  oscillators.forEach(({ coupling, kicks }, k) => {
    const operator = couplings[k];
    add(space.anticommutators(k)[0], operator, coupling, 0);
    for (const [y, entries] of space.commutators(k).entries()) add(entries, operator, kicks[y].re, kicks[y].im);
  });
  return { rates, inflows };
}

/** Terms of the series for a shift by a quarter of the vacuum's width, which reach rounding up to 100 levels. */
const SERIES_TERMS = 30;

/** The elements of the oscillators' thermal state, shifted so that each mode's first tier is at its displacement. */
export function displacedOscillators(system: OpenSystem, displacements: number[] = []): Float64Array {
  const oscillators = oscillatorsOf(system);
  const space = new OscillatorSpace(oscillators);
  // exp(⟨X⟩ P⁻/2 − ⟨P⟩ X⁻/2)
  const angles = oscillators.map(({ first, scales, offsets }) => [
    (offsets[1] - (displacements[first + 1] ?? 0)) / (2 * scales[1]),
    ((displacements[first] ?? 0) - offsets[0]) / (2 * scales[0]),
  ]);
  const steps = Math.ceil(4 * angles.flat().reduce((sum, angle) => sum + Math.abs(angle), 0));
  const generators = oscillators.map((_, k) => space.commutators(k));
  const state = new Float64Array(space.size).fill(1, 0, 1);
  for (let step = 0; step < steps; step++) {
    let term = state.slice();
    for (let order = 1; order <= SERIES_TERMS; order++) {
      const next = new Float64Array(space.size);
      generators.forEach((pair, k) => {
        for (const [y, entries] of pair.entries()) {
          const factor = angles[k][y] / (steps * order);
          for (const [target, source, value] of entries) next[target] += factor * value * term[source];
        }
      });
      term = next;
      for (let element = 0; element < space.size; element++) state[element] += term[element];
    }
  }
  return state;
}

/** The first-tier ADO of one of an oscillator's two modes, as weights of elements of W; undefined for any other mode. */
export function oscillatorFirstTier(system: OpenSystem, mode: number): Entries | undefined {
  const oscillators = oscillatorsOf(system);
  const k = oscillators.findIndex(({ first }) => mode === first || mode === first + 1);
  if (k < 0) return undefined;
  const { first, scales, offsets } = oscillators[k];
  const traced = new OscillatorSpace(oscillators).anticommutators(k)[mode - first].filter(([target]) => target === 0);
  const weights: Entries = traced.map(([, source, value]) => [0, source, value * scales[mode - first]]);
  return [[0, 0, offsets[mode - first]], ...weights];
}
