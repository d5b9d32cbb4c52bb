// The exact average over orientations. With a, b, c, d the molecule's axes along which the four pulses act,
//
//     ⟨e₁[a] e₂[b] e₃[c] e₄[d]⟩ = α δ_ab δ_cd + β δ_ac δ_bd + γ δ_ad δ_bc    (Andrews and Thirunamachandran 1977).
//
// As a matrix in (ab) and (cd) this has rank 9 at most, and 6 under parallel pulses. Each of its terms is one state to
// propagate over the waiting time.
import { range } from 'd3-array';
import { accumulate, dot, norm } from '../../math/real-matrix.js';
import { dipoleStrength } from '../../solvers/spectra/dipoles.js';

/** One term of the average. Each entry pairs an axis of the outer pulse with the sites' dipoles for the inner one. */
export interface Component {
  /** Pulse 1 along `axis`, and pulse 2. */
  pump: Pairing[];
  /** The detection along `axis`, and pulse 3. */
  probe: Pairing[];
}

export interface Pairing {
  axis: number;
  dipoles: Float64Array;
}

export interface Orientations {
  /** Each site's dipole along each axis, scaled to Σ|μ|² = 1. Dipoles in a plane need only two axes. */
  axes: Float64Array[];
  components: Component[];
}

const ROUNDING = 1e-13;

/** The dipoles' components along orthogonal axes that span them, by Gram–Schmidt. */
function principalComponents(dipoles: number[][]): Float64Array[] {
  const length = Math.sqrt(dipoleStrength(dipoles));
  const remainders = dipoles.map((dipole) => Float64Array.from(dipole, (value) => value / length));
  const axes: Float64Array[] = [];
  while (axes.length < 3) {
    const longest = remainders.reduce((a, b) => (norm(b) > norm(a) ? b : a));
    if (norm(longest) < ROUNDING) break;
    const direction = longest.map((value) => value / norm(longest));
    const along = Float64Array.from(remainders, (remainder) => dot(remainder, direction));
    for (const [site, remainder] of remainders.entries()) accumulate(remainder, direction, -along[site]);
    axes.push(along);
  }
  return axes;
}

/** α, β and γ, for four angles in degrees. */
function isotropicWeights(angles: number[]): number[] {
  const cosine = (i: number, j: number) => Math.cos(((angles[i] - angles[j]) * Math.PI) / 180);
  const pairs = [cosine(0, 1) * cosine(2, 3), cosine(0, 2) * cosine(1, 3), cosine(0, 3) * cosine(1, 2)];
  return pairs.map((own) => (5 * own - pairs[0] - pairs[1] - pairs[2]) / 30);
}

export function orientationsOf(dipoles: number[][], polarizations = [0, 0, 0, 0]): Orientations {
  const axes = principalComponents(dipoles);
  const [alpha, beta, gamma] = isotropicWeights(polarizations);
  const all = range(axes.length);
  const pairing = (axis: number, inner: number, weight = 1): Pairing[] =>
    Math.abs(weight) > ROUNDING ? [{ axis, dipoles: axes[inner].map((value) => weight * value) }] : [];
  const diagonal = (weightOf: (a: number) => number) => all.flatMap((a) => pairing(a, a, weightOf(a)));
  // At the magic angle only the trace is left of the diagonal.
  const diagonals =
    Math.abs(beta + gamma) > ROUNDING
      ? all.map((c) => ({ pump: diagonal((a) => alpha + (a === c ? beta + gamma : 0)), probe: pairing(c, c) }))
      : [{ pump: diagonal(() => alpha), probe: diagonal(() => 1) }];
  // The symmetric and the antisymmetric part of each pair of axes.
  const crossed = all.flatMap((a) =>
    range(a).flatMap((b) =>
      [1, -1].map((sign) => {
        const weight = (beta + sign * gamma) / 2;
        return {
          pump: [...pairing(a, b, weight), ...pairing(b, a, sign * weight)],
          probe: [...pairing(b, a), ...pairing(a, b, sign)],
        };
      }),
    ),
  );
  return { axes, components: [...diagonals, ...crossed].filter(({ pump }) => pump.length > 0) };
}
