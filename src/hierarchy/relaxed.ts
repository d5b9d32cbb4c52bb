import { rateMatrix } from '../bath/exponents.js';
import type { Exponents } from '../bath/types.js';
import { InputError } from '../errors.js';
import { entriesOf } from '../math/complex-matrix.js';
import { factorise, solveFactored } from '../math/real-matrix-solve.js';
import type { OpenSystem } from './system.js';
import { type AdoTree, lastEntry } from './tree.js';

/**
 * A bath in equilibrium with `site` occupied has the ADOs ρ_n = ρ Π_k x_k^n_k / √n_k!, at any depth, with
 * x = 2 Q_site,site Γ⁻¹ Im down (Liu et al. 2018, Eq. 24). Returns x for each of the system's modes.
 */
export function relaxedDisplacements(system: OpenSystem, site: number): number[] {
  return system.baths.flatMap(({ coupling, quadrature, exponents }) => {
    if (quadrature) throw new InputError('baths', 'a rotating_wave bath cannot start relaxed', 'Use a thermal bath');
    if (entriesOf(coupling).some(({ row, column }) => row === site && column !== site)) {
      throw new InputError(
        'baths',
        `a relaxed bath needs site ${site + 1} to be an eigenstate of every coupling, but one has off-diagonal elements in that row`,
        'Use a thermal bath, or write the model in the eigenbasis of the coupling',
      );
    }
    return displacementsOf(exponents, coupling.re[site * coupling.size + site]);
  });
}

/** x for the modes of one bath, whose coupling has this value on the occupied site. */
export function displacementsOf(exponents: Exponents, level = 1): number[] {
  const modes = exponents.modes.map((mode, k) => {
    if (mode.decay > 0 || exponents.links.some(({ row }) => row === k)) return mode;
    // A constant, real term of C(t) is static disorder. It is not displaced, whatever rate stands in for its own.
    if (mode.downIm === 0) return { ...mode, decay: 1 };
    const problem = 'an exponent has the rate 0 and a complex amplitude, so its bath never relaxes';
    throw new InputError('baths', problem, 'Give it a rate above 0, or a real amplitude');
  });
  const downIm = Float64Array.from(modes, (mode) => mode.downIm);
  return Array.from(solveFactored(factorise(rateMatrix({ ...exponents, modes })), downIm), (x) => 2 * level * x);
}

/** Π_k x_k^n_k / √n_k! for every ADO. */
export function relaxedAmplitudes(tree: AdoTree, displacements: number[]): Float64Array {
  const amplitudes = new Float64Array(tree.count);
  amplitudes[0] = 1;
  for (let ado = 1; ado < tree.count; ado++) {
    const entry = lastEntry(tree, ado);
    amplitudes[ado] = (amplitudes[tree.down[entry]] * displacements[tree.mode[entry]]) / Math.sqrt(tree.quanta[entry]);
  }
  return amplitudes;
}
