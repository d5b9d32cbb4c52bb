import { lineShapeAt } from '../../bath/correlation.js';
import type { Bath } from '../../bath/types.js';
import { type Complex, complex, expComplex, magnitude, over, plus, times } from '../../math/complex.js';
import { fitPanels, transformPanels } from '../../math/panel-transform.js';
import type { BothWays } from './kernels.js';

/** Two sites as the golden rule sees them. */
export interface Transfer {
  /** |H₁₂|² */
  hoppingSquared: number;
  /** The energy of site 1 less that of site 2, each with its baths relaxed. */
  gap: number;
  /** `strength` is Σ (Q₁₁ − Q₂₂)² over a bath's couplings. */
  baths: { bath: Bath; strength: number }[];
  /** Σ strength · λ */
  reorganization: number;
  /** What Lindblad channels add to the decay rate of ρ₁₂. */
  dephasing: Complex;
  /** The scale on which the kernels fall off. */
  frequency: number;
}

const SETTLED = 1e-10;
/** The integral is taken numerically over at most this many radians of `frequency`, or of a table's last point. */
const REACH = { analytic: 1e5, table: 1e3 };

/**
 * The second-order (golden rule, NIBA) kernels 2J² Re exp(±i·gap·t − G(t)), with G = Σ strength · (g(t) + iλt), as
 * functions of the Laplace variable (Gong et al. 2015, Eq. 7). They are infinite on a zero-phonon line.
 */
export async function goldenRule(
  { hoppingSquared, gap, baths, reorganization, dephasing, frequency }: Transfer,
  pause: () => Promise<void>,
): Promise<(z: Complex) => BothWays<Complex>> {
  const exponentAt = (time: number) =>
    baths.reduce(
      (sum, { bath, strength }) => plus(sum, lineShapeAt(bath, time), strength),
      complex(dephasing.re * time, reorganization * time),
    );
  const envelopeAt = (time: number) => {
    const { re, im } = exponentAt(time);
    return expComplex(-re, -im);
  };
  const tables = baths.flatMap(({ bath }) => bath.densities.filter((density) => density.type === 'table'));
  const horizon = Math.min(
    REACH.analytic / frequency,
    ...tables.map((table) => REACH.table / (table.frequency.at(-1) ?? 0)),
  );

  const edges = [0];
  let end = 0.01 * Math.min(1 / frequency, horizon);
  // A coherence that seems gone may yet recur with a vibration, so go on until it has stayed away for a while.
  for (let quiet = 0; quiet < 8 && end < horizon; end *= 2) {
    await pause();
    edges.push(end);
    quiet = magnitude(envelopeAt(end)) < SETTLED ? quiet + 1 : 0;
  }
  const sample = async (time: number) => {
    await pause();
    return [envelopeAt(time)];
  };
  const panels = await fitPanels(sample, [...edges, end], SETTLED / frequency);
  const tail = envelopeAt(end);
  const tailRate = over(plus(exponentAt(end), exponentAt(end / 2), -1), complex(end / 2));

  // ∫₀^∞ e^(−st) e^(−G) dt, with G linear past the last panel
  const transform = (s: Complex) => {
    const [body] = transformPanels(panels, complex(-s.re, -s.im));
    if (magnitude(tail) < SETTLED) return body;
    const slowerThanInverseTime = tailRate.re * end < 2 * Math.LN2;
    if (slowerThanInverseTime && magnitude(s) * end < 1e-6) return complex(Number.POSITIVE_INFINITY);
    return plus(body, over(times(tail, expComplex(-s.re * end, -s.im * end)), plus(s, tailRate)));
  };
  const detuning = gap + dephasing.im;
  return ({ re, im }) =>
    [detuning, -detuning].map((released) => {
      const direct = transform(complex(re, im - released));
      const mirrored = transform(complex(re, -im - released));
      return complex(hoppingSquared * (direct.re + mirrored.re), hoppingSquared * (direct.im - mirrored.im));
    });
}
