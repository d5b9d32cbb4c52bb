// C(t) and its Laplace transform for a tabulated density, which cannot be continued off the real axis.
import { type Complex, complex, over, plus, times } from '../math/complex.js';
import { gaussLegendre, legendreValues } from '../math/quadrature.js';
import type { Table } from './densities/definition.js';
import { tableAt } from './densities/table.js';
import type { ExponentialTerm } from './types.js';

/** J(ω) [1 + n(ω)] / π on both sides of 0, so that C(t) is its integral with e^(−iωt). */
function noiseAt(table: Table, temperature: number, at: number): number {
  return (Math.sign(at) * tableAt(table, Math.abs(at))) / (-Math.PI * Math.expm1(-at / temperature));
}

/** Ascending points on both sides of 0 between which `noiseAt` is close to a parabola. */
function breaksOf({ frequency }: Table, temperature: number): number[] {
  const positive: number[] = [];
  let last = 0;
  for (const next of frequency) {
    while (last < next) {
      last = Math.min(next, last > 0 ? 1.05 * last : 0.05 * temperature || next);
      positive.push(last);
    }
  }
  return [...(temperature > 0 ? positive.map((at) => -at).reverse() : []), 0, ...positive];
}

/** Interpolation of this order follows e^(−iωt) to 1e-11 across a panel of this phase. */
const PANEL_ORDER = 32;
const PANEL_PHASE = 20;

/** C(t) for t ≤ `span` as undamped terms: e^(−iωt) is interpolated on panels, and integrated against the table. */
export function tableTerms(table: Table, temperature: number, span: number): ExponentialTerm[] {
  const breaks = breaksOf(table, temperature);
  const range = breaks[breaks.length - 1] - breaks[0];
  const panels = Math.max(1, Math.ceil((range * span) / PANEL_PHASE));
  const half = range / (2 * panels);
  const { nodes, weights } = gaussLegendre(PANEL_ORDER);
  const basis = nodes.map((node) => legendreValues(PANEL_ORDER - 1, node));
  const narrow = gaussLegendre(6);
  const terms: ExponentialTerm[] = [];
  for (let panel = 0, piece = 0; panel < panels; panel++) {
    const centre = breaks[0] + (2 * panel + 1) * half;
    const moments = new Float64Array(PANEL_ORDER);
    for (; piece + 1 < breaks.length; piece++) {
      const from = Math.max(breaks[piece], centre - half);
      const radius = (Math.min(breaks[piece + 1], centre + half) - from) / 2;
      const rule = radius < half / 50 ? narrow : { nodes, weights };
      for (const [j, node] of rule.nodes.entries()) {
        const at = from + radius * (1 + node);
        const weight = at && radius * rule.weights[j] * noiseAt(table, temperature, at);
        const values = legendreValues(PANEL_ORDER - 1, (at - centre) / half);
        for (let k = 0; k < PANEL_ORDER; k++) moments[k] += (k + 0.5) * weight * values[k];
      }
      if (breaks[piece + 1] > centre + half) break;
    }
    for (const [j, node] of nodes.entries()) {
      const amplitude = weights[j] * moments.reduce((sum, moment, k) => sum + moment * basis[j][k], 0);
      terms.push({ amplitude: complex(amplitude), rate: complex(0, centre + half * node) });
    }
  }
  return terms;
}

/** Beyond this many half-widths from a piece, Gauss's three-point rule integrates 1/(s + iω) over it. */
const FAR = 20;

/** ∫₀^∞ e^(−st) C(t) dt = ∫ noise(ω)/(s + iω) dω at each of the `points`, with Re s > 0. A `side` keeps one sign of ω. */
export function tableTransform(table: Table, temperature: number, points: Complex[], side = 0): Complex[] {
  const breaks = breaksOf(table, temperature).filter((at) => side * at >= 0);
  const { nodes, weights } = gaussLegendre(3);
  const sums = points.map(() => complex(0));
  for (let piece = 0; piece + 1 < breaks.length; piece++) {
    const half = (breaks[piece + 1] - breaks[piece]) / 2;
    const centre = breaks[piece] + half;
    const values = nodes.map((node) => noiseAt(table, temperature, centre + half * node));
    for (let p = 0; p < points.length; p++) {
      // With ω = centre + half·x, dω/(s + iω) = −i dx/(x + re + i·im).
      const re = (centre + points[p].im) / half;
      const im = -points[p].re / half;
      if (re * re + im * im < FAR * FAR) {
        sums[p] = plus(sums[p], times(complex(0, -1), parabolaOverPole(values, nodes[2], complex(re, im))));
        continue;
      }
      for (let j = 0; j < 3; j++) {
        const weight = (weights[j] * values[j]) / ((re + nodes[j]) ** 2 + im * im);
        sums[p].re -= weight * im;
        sums[p].im -= weight * (re + nodes[j]);
      }
    }
  }
  return sums;
}

/** ∫₋₁¹ p(x)/(x + z) dx for the parabola p through the given values at −node, 0 and node. */
function parabolaOverPole([left, middle, right]: number[], node: number, z: Complex): Complex {
  const slope = (right - left) / (2 * node);
  const curvature = (right + left - 2 * middle) / (2 * node * node);
  const ratio = over(complex(z.re + 1, z.im), complex(z.re - 1, z.im));
  const logarithm = complex(Math.log(Math.hypot(ratio.re, ratio.im)), Math.atan2(ratio.im, ratio.re));
  const quotient = plus(complex(slope), z, -curvature);
  const remainder = plus(complex(middle), times(z, quotient), -1);
  return plus(times(remainder, logarithm), quotient, 2);
}
