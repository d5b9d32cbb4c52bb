// What the pulses do to every ADO. After the second pulse a non-rephasing state is Y = B μ⁻, with B the kets of t₁,
// and the rephasing one is Y†. Both follow from the Hermitian H₁ and H₂ in Y = H₁ + iH₂, which are propagated in the
// packed form M = Re H + Im H. Kets list [axis][ADO][site].
import { emittingKets } from '../../solvers/spectra/dipoles.js';
import { type ComplexVector, complexVector, rowOf } from './complex-vector.js';
import { pairIndex, stateCount } from './excitons.js';
import type { Orientations } from './orientations.js';

/** One packed hierarchy for each component of the average over orientations. */
export type State = Float64Array[];

/** μ⁺ on the ground state, as (re, im) pairs. It also measures a ket: Tr[μ⁻ ψ]. */
export function raisedGround(dipoles: Float64Array): Float64Array {
  return Float64Array.from({ length: 2 * dipoles.length }, (_, k) => (k % 2 === 0 ? dipoles[k / 2] : 0));
}

/** μ⁺ from one exciton to two, as a block of (re, im) pairs. It measures such a block X: Tr[μ⁻ X]. */
export function raisedExciton(dipoles: Float64Array): Float64Array {
  const sites = dipoles.length;
  const block = new Float64Array(2 * stateCount(sites, 2) * sites);
  for (let j = 0; j < sites; j++) {
    for (let m = 0; m < sites; m++) if (m !== j) block[2 * (pairIndex(m, j) * sites + j)] = dipoles[m];
  }
  return block;
}

/** Members of (re, im) pairs, one after the other. */
export function ketsOf(members: Float64Array[]): ComplexVector {
  const length = members[0].length / 2;
  const kets = complexVector(members.length * length);
  members.forEach((member, axis) => {
    for (let k = 0; k < length; k++) {
      kets.re[axis * length + k] = member[2 * k];
      kets.im[axis * length + k] = member[2 * k + 1];
    }
  });
  return kets;
}

/** H₁ and H₂ when the second pulse leaves the molecule excited. */
export function excitedStates(kets: ComplexVector, { axes, components }: Orientations): State[] {
  const n = axes[0].length;
  const length = kets.re.length / axes.length;
  const states = [0, 1].map(() => components.map(() => new Float64Array(length * n)));
  components.forEach(({ pump }, component) => {
    const [first, second] = states.map((state) => state[component]);
    for (const { axis, dipoles } of pump) {
      for (let ado = 0; ado < length; ado += n) {
        for (let i = 0; i < n; i++) {
          const re = kets.re[axis * length + ado + i] / 2;
          const im = kets.im[axis * length + ado + i] / 2;
          for (let j = 0; j < n; j++) {
            first[(ado + i) * n + j] += (re + im) * dipoles[j];
            first[(ado + j) * n + i] += (re - im) * dipoles[j];
            second[(ado + i) * n + j] += (im - re) * dipoles[j];
            second[(ado + j) * n + i] += (im + re) * dipoles[j];
          }
        }
      }
    }
  });
  return states;
}

/** H₁ and H₂ when it returns the molecule to the ground state: the parts of μ⁻ B, one number for each ADO. */
export function groundStates(kets: ComplexVector, { axes, components }: Orientations): State[] {
  const n = axes[0].length;
  const length = kets.re.length / axes.length;
  return [kets.re, kets.im].map((part) =>
    components.map(({ pump }) => {
      const ados = new Float64Array(length / n);
      for (const { axis, dipoles } of pump) {
        for (let k = 0; k < length; k++) ados[Math.floor(k / n)] += dipoles[k % n] * part[axis * length + k];
      }
      return ados;
    }),
  );
}

/** The real kets that the third pulse makes of a ground state, summed for each axis of the detection. */
export function bleachedKets(state: State, { axes, components }: Orientations): Float64Array {
  const [n, ados] = [axes[0].length, state[0].length];
  const kets = new Float64Array(axes.length * ados * n);
  components.forEach(({ probe }, component) => {
    for (const { axis, dipoles } of probe) {
      for (let ado = 0, k = axis * ados * n; ado < ados; ado++) {
        for (let i = 0; i < n; i++) kets[k++] += dipoles[i] * state[component][ado];
      }
    }
  });
  return kets;
}

/** The kets H μ⁺ that it makes of an excited state, likewise, as (re, im) pairs. */
export function stimulatedKets(state: State, { axes, components }: Orientations): Float64Array {
  const length = (2 * state[0].length) / axes[0].length;
  const kets = new Float64Array(axes.length * length);
  components.forEach(({ probe }, component) => {
    for (const { axis, dipoles } of probe) emittingKets(state[component], dipoles, kets.subarray(axis * length));
  });
  return kets;
}

/** ⟨w|ψ⟩ as weights on the (re, im) pairs of ψ. */
export function onComplexKets({ re, im }: ComplexVector): ComplexVector {
  const weights = complexVector(2 * re.length);
  for (let k = 0; k < re.length; k++) {
    weights.re[2 * k] = weights.im[2 * k + 1] = re[k];
    weights.re[2 * k + 1] = im[k];
    weights.im[2 * k] = -im[k];
  }
  return weights;
}

/**
 * −⟨W| μ⁺H⟩ as weights on the components of an excited state H, where W detects a two-exciton block along each axis. The weight of
 * H_ij is −Σ_m d_m W*[(m, i), j].
 */
export function beforeThirdPulse(blocks: Float64Array[], { axes, components }: Orientations): ComplexVector {
  const sites = axes[0].length;
  const size = (sites * blocks[0].length) / (2 * stateCount(sites, 2));
  const weights = complexVector(components.length * size);
  components.forEach(({ probe }, component) => {
    for (const { axis, dipoles } of probe) addLowered(rowOf(weights, component, size), blocks[axis], dipoles);
  });
  return weights;
}

function addLowered({ re, im }: ComplexVector, blocks: Float64Array, dipoles: Float64Array): void {
  const n = dipoles.length;
  const block = 2 * stateCount(n, 2) * n;
  const rows = Int32Array.from({ length: n * n }, (_, k) => 2 * n * pairIndex(Math.floor(k / n), k % n));
  for (let from = 0, to = 0; from < blocks.length; from += block, to += n * n) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let sumRe = 0;
        let sumIm = 0;
        for (let m = 0; m < n; m++) {
          if (m === i) continue;
          const at = from + rows[i * n + m] + 2 * j;
          sumRe -= dipoles[m] * blocks[at];
          sumIm += dipoles[m] * blocks[at + 1];
        }
        re[to + i * n + j] += (sumRe - sumIm) / 2;
        im[to + i * n + j] += (sumIm + sumRe) / 2;
        re[to + j * n + i] += (sumRe + sumIm) / 2;
        im[to + j * n + i] += (sumIm - sumRe) / 2;
      }
    }
  }
}
