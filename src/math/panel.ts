import { type Complex, complex, expComplex, magnitude, over, plus, times } from './complex.js';
import { gaussLegendre, legendreValues } from './quadrature.js';

// A panel is an interval on which a smooth function is held as the polynomial through its values at Gauss nodes.
// Positions in a panel are fractions of its length, from 0 to 1.

const PANEL_NODES = 16;

const RULE = gaussLegendre(PANEL_NODES);
const FINE_RULE = gaussLegendre(48);
/** Below this size of the exponent the fine rule is exact, and above it the recurrence is stable. */
const STEEP = 50;

export const NODE_POSITIONS = RULE.nodes.map((x) => (x + 1) / 2);

const legendreAt = (x: number) => legendreValues(PANEL_NODES, x);

/** [node][degree]: what the value at a node adds to each Legendre coefficient. */
const ANALYSIS = RULE.nodes.map((x, node) =>
  legendreAt(x)
    .slice(0, PANEL_NODES)
    .map((value, n) => (n + 0.5) * RULE.weights[node] * value),
);
const FINE_LEGENDRE = FINE_RULE.nodes.map(legendreAt);

function onNodes(byDegree: number[]): number[] {
  return ANALYSIS.map((shares) => {
    let sum = 0;
    for (let n = 0; n < PANEL_NODES; n++) sum += shares[n] * byDegree[n];
    return sum;
  });
}

/** The weight of each node in the value at a position. */
export function valueWeights(position: number): number[] {
  return onNodes(legendreAt(2 * position - 1));
}

/** The weight of each node in the integral from the start of a panel of this length to a position. */
export function integralWeights(position: number, length: number): number[] {
  const legendre = legendreAt(2 * position - 1);
  return onNodes(
    NODE_POSITIONS.map((_, n) => length * (n === 0 ? position : (legendre[n + 1] - legendre[n - 1]) / (4 * n + 2))),
  );
}

/** `integralWeights` up to each node, for a panel of length 1. */
export const NODE_INTEGRALS = NODE_POSITIONS.map((position) => integralWeights(position, 1));

/** The Legendre coefficients of the polynomial through the values at the nodes. */
export function seriesOf(values: Complex[]): Complex[] {
  return values.map((_, n) => values.reduce((sum, value, node) => plus(sum, value, ANALYSIS[node][n]), complex(0)));
}

/** How far the polynomial may be from the function. */
export function roughnessOf(series: Complex[]): number {
  return magnitude(series[PANEL_NODES - 1]) + magnitude(series[PANEL_NODES - 2]);
}

/** Returns series ↦ ∫ e^(sx) f(x) dx over a panel, exact however fast the exponential turns or decays. Re s ≤ 0. */
function exponentialIntegral(s: Complex, from: number, to: number): (series: Complex[]) => Complex {
  const moments = exponentialMoments(times(s, complex(to - from)));
  const factor = times(expComplex(s.re * from, s.im * from), complex(to - from));
  return (series) =>
    times(
      factor,
      series.reduce((sum, coefficient, n) => plus(sum, times(coefficient, moments[n])), complex(0)),
    );
}

/** ∫₀¹ e^(ax) Pₙ(2x − 1) dx for every degree. */
function exponentialMoments(a: Complex): Complex[] {
  if (magnitude(a) < STEEP) {
    const moments = NODE_POSITIONS.map(() => complex(0));
    FINE_LEGENDRE.forEach((legendre, node) => {
      const position = (FINE_RULE.nodes[node] + 1) / 2;
      const { re, im } = expComplex(a.re * position, a.im * position);
      for (let n = 0; n < PANEL_NODES; n++) {
        moments[n].re += (re * legendre[n] * FINE_RULE.weights[node]) / 2;
        moments[n].im += (im * legendre[n] * FINE_RULE.weights[node]) / 2;
      }
    });
    return moments;
  }
  const end = expComplex(a.re, a.im);
  const moments = [over(plus(end, complex(-1)), a)];
  moments.push(over(plus(plus(end, complex(1)), moments[0], -2), a));
  for (let n = 1; n + 1 < PANEL_NODES; n++) moments.push(plus(moments[n - 1], over(moments[n], a), -4 * n - 2));
  return moments;
}

interface Panel {
  from: number;
  to: number;
  /** [function][degree] */
  series: Complex[][];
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
    for (const position of NODE_POSITIONS) values.push(await functions(from + position * (to - from)));
    const series = values[0].map((_, k) => seriesOf(values.map((atNode) => atNode[k])));
    const roughness = series.map((each) => roughnessOf(each) - NOISE * magnitude(each[0]));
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
