/** P₀(x) … P_degree(x) */
export function legendreValues(degree: number, x: number): number[] {
  const values = [1, x];
  for (let k = 1; k < degree; k++) values.push(((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1));
  return values;
}

interface Rule {
  nodes: number[];
  weights: number[];
}

/** The Gauss–Legendre rule on [−1, 1], nodes ascending. */
export function gaussLegendre(order: number): Rule {
  const rule: Rule = { nodes: [], weights: [] };
  for (let k = 0; k < order; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (order + 0.5));
    let slope = 0;
    for (let newton = 0; newton < 6; newton++) {
      const values = legendreValues(order, x);
      slope = (order * (values[order - 1] - x * values[order])) / (1 - x * x);
      x -= values[order] / slope;
    }
    rule.nodes.push(x);
    rule.weights.push(2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

const PANEL_ORDER = 12;
const MOST_PANELS = 4000;

/**
 * ∫ f from the first to the last of the ascending `breaks`, within `tolerance` × ∫|f|. The worst panel is halved until
 * then, so ends may be singular. Give breaks at kinks and at features much narrower than the range.
 */
export function integrate(f: (x: number) => number, breaks: number[], tolerance = 1e-11): number {
  const { nodes, weights } = gaussLegendre(PANEL_ORDER);
  const gauss = (from: number, to: number) => {
    const half = (to - from) / 2;
    return half * nodes.reduce((sum, node, k) => sum + weights[k] * f(from + half * (1 + node)), 0);
  };
  const panel = (from: number, to: number, coarse: number) => {
    const middle = (from + to) / 2;
    const [left, right] = [gauss(from, middle), gauss(middle, to)];
    return { from, middle, to, left, right, error: Math.abs(left + right - coarse) };
  };
  const panels = breaks.slice(1).map((to, k) => panel(breaks[k], to, gauss(breaks[k], to)));
  for (let splits = 0; splits < MOST_PANELS; splits++) {
    let [worst, error, size] = [0, 0, 0];
    for (const [k, each] of panels.entries()) {
      if (each.error > panels[worst].error) worst = k;
      error += each.error;
      size += Math.abs(each.left) + Math.abs(each.right);
    }
    if (!(error > tolerance * size)) break;
    const { from, middle, to, left, right } = panels[worst];
    panels.splice(worst, 1, panel(from, middle, left), panel(middle, to, right));
  }
  return panels.reduce((sum, { left, right }) => sum + left + right, 0);
}
