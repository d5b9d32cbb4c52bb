// Operators on the Fock space of M orbitals. The state (d₁†)^n₁ … (d_M†)^n_M |0⟩ has the index Σ n_i 2^(M−i).
import type { Complex } from '../math/complex.js';
import { type ComplexMatrix, entriesOf, zeros } from '../math/complex-matrix.js';

/** The index of the state with this orbital alone occupied; orbitals count from 0. */
export function stateOf(orbital: number, orbitals: number): number {
  return 1 << (orbitals - 1 - orbital);
}

export function particlesIn(state: number): number {
  return state === 0 ? 0 : (state & 1) + particlesIn(state >> 1);
}

/** (−1)^(n₁ + … + n_(i−1)), for the orbital i whose own state is `bit`. */
function signOf(state: number, bit: number): number {
  return particlesIn(state & -(2 * bit)) % 2 ? -1 : 1;
}

/** Σ v_i d_i */
export function annihilator(amplitudes: Complex[]): ComplexMatrix {
  const operator = zeros(2 ** amplitudes.length);
  amplitudes.forEach(({ re, im }, orbital) => {
    const bit = stateOf(orbital, amplitudes.length);
    for (let state = bit; state < operator.size; state = (state + 1) | bit) {
      const element = (state ^ bit) * operator.size + state;
      operator.re[element] += signOf(state, bit) * re;
      operator.im[element] += signOf(state, bit) * im;
    }
  });
  return operator;
}

/** d_i, with i from 0. */
export function orbitalAnnihilator(orbital: number, orbitals: number): ComplexMatrix {
  return annihilator(Array.from({ length: orbitals }, (_, k) => ({ re: k === orbital ? 1 : 0, im: 0 })));
}

/** Σ X_ij d_i† d_j */
export function secondQuantised(matrix: ComplexMatrix): ComplexMatrix {
  const operator = zeros(2 ** matrix.size);
  for (const { row, column, re, im } of entriesOf(matrix)) {
    const [filled, emptied] = [stateOf(row, matrix.size), stateOf(column, matrix.size)];
    for (let state = emptied; state < operator.size; state = (state + 1) | emptied) {
      const rest = state ^ emptied;
      if (rest & filled) continue;
      const sign = signOf(rest, emptied) * signOf(rest, filled);
      operator.re[(rest | filled) * operator.size + state] += sign * re;
      operator.im[(rest | filled) * operator.size + state] += sign * im;
    }
  }
  return operator;
}

/** Σ h_ij d_i† d_j + Σ_(i<j) U_ij n_i n_j */
export function fockHamiltonian(energies: ComplexMatrix, interactions: ComplexMatrix): ComplexMatrix {
  const hamiltonian = secondQuantised(energies);
  for (const { row, column, re } of entriesOf(interactions)) {
    const both = stateOf(row, energies.size) | stateOf(column, energies.size);
    for (let state = both; state < hamiltonian.size && row < column; state = (state + 1) | both) {
      hamiltonian.re[state * (hamiltonian.size + 1)] += re;
    }
  }
  return hamiltonian;
}

/** ⟨n_i⟩, from the populations of the Fock states. */
export function occupationsOf(populations: number[]): number[] {
  const orbitals = Math.round(Math.log2(populations.length));
  return Array.from({ length: orbitals }, (_, orbital) =>
    populations.reduce((sum, population, state) => (state & stateOf(orbital, orbitals) ? sum + population : sum), 0),
  );
}

/** An element that joins an even and an odd number of particles, if there is one. */
export function oddElementOf(matrix: ComplexMatrix): { row: number; column: number } | undefined {
  return entriesOf(matrix).find(({ row, column }) => particlesIn(row ^ column) % 2 === 1);
}
