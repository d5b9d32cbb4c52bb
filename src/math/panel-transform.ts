// Fourier and Laplace integrals of complex functions, on panels that are halved where the functions are rough.
import { type Complex, complex, expComplex, magnitude, over, plus, times } from './complex.js';
import { legendre, NODES, roughnessOf, seriesThrough, TERMS } from './panel.js';
import { gaussLegendre } from './quadrature.js';

const FINE_RULE = gaussLegendre(48);
const FINE_LEGENDRE = FINE_RULE.nodes.map((x) => legendre([(x + 1) / 2], TERMS));
/** Below this size of the exponent the fine rule is exact, and above it the recurrence is stable. */
const STEEP = 50;

/** Returns series ↦ ∫ e^(sx) f(x) dx over a panel, exact however fast the exponential turns or decays. Re s ≤ 0. */
function exponentialIntegral(s: Complex, from: number, to: number): (series: Float64Array) => Complex {
  const moments = exponentialMoments(times(s, complex(to - from)));
  const factor = times(expComplex(s.re * from, s.im * from), complex(to - from));
  return (series) =>
    times(
      factor,
      moments.reduce(
        (sum, moment, n) => plus(sum, times(complex(series[2 * n], series[2 * n + 1]), moment)),
        complex(0),
      ),
    );
}

/** ∫₀¹ e^(ax) Pₙ(2x − 1) dx for every degree. */
function exponentialMoments(a: Complex): Complex[] {
  if (magnitude(a) < STEEP) {
    const moments = NODES.map(() => complex(0));
    FINE_LEGENDRE.forEach((polynomials, node) => {
      const position = (FINE_RULE.nodes[node] + 1) / 2;
      const { re, im } = expComplex(a.re * position, a.im * position);
      for (let n = 0; n < TERMS; n++) {
        moments[n].re += (re * polynomials[n] * FINE_RULE.weights[node]) / 2;
        moments[n].im += (im * polynomials[n] * FINE_RULE.weights[node]) / 2;
      }
    });
    return moments;
  }
  const end = expComplex(a.re, a.im);
  const moments = [over(plus(end, complex(-1)), a)];
  moments.push(over(plus(plus(end, complex(1)), moments[0], -2), a));
  for (let n = 1; n + 1 < TERMS; n++) moments.push(plus(moments[n - 1], over(moments[n], a), -4 * n - 2));
  return moments;
}

interface Panel {
  from: number;
  to: number;
  /** One for each function, as (re, im) pairs. */
  series: Float64Array[];
}

const MOST_PANELS = 2000;
/** Roughness below this share of a function's size is its own noise, which no halving removes. */
const NOISE = 1e-9;

/**
 * Panels for several functions of one variable. Starting from the intervals between `edges`, the worst is halved until
 * none adds more than `tolerance` to the error of an integral, or there are too many.
 */
export async function fitPanels(
  functions: (x: number) => Complex[] | Promise<Complex[]>,
  edges: number[],
  tolerance: number,
): Promise<Panel[]> {
  const panelOn = async (from: number, to: number) => {
    const values: Complex[][] = [];
    for (const position of NODES) values.push(await functions(from + position * (to - from)));
    const series = values[0].map((_, k) => seriesThrough(values.map((atNode) => [atNode[k].re, atNode[k].im])));
    const roughness = series.map((each) => roughnessOf(each) - NOISE * Math.hypot(each[0], each[1]));
    return { from, to, series, error: (to - from) * Math.max(...roughness) };
  };
  const panels = [];
  for (let k = 1; k < edges.length; k++) panels.push(await panelOn(edges[k - 1], edges[k]));
  while (panels.length < MOST_PANELS) {
    const worst = panels.reduce((a, b) => (b.error > a.error ? b : a));
    if (!(worst.error > tolerance)) break;
    const middle = (worst.from + worst.to) / 2;
    panels.splice(panels.indexOf(worst), 1, await panelOn(worst.from, middle), await panelOn(middle, worst.to));
  }
  return panels;
}

/** ∫ e^(sx) f(x) dx over all the panels, for each function. */
export function transformPanels(panels: Panel[], s: Complex): Complex[] {
  let sums = panels[0].series.map(() => complex(0));
  for (const { from, to, series } of panels) {
    const integral = exponentialIntegral(s, from, to);
    sums = sums.map((sum, k) => plus(sum, integral(series[k])));
  }
  return sums;
}
