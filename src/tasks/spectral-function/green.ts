// ∫₀^∞ e^(−zt) ⟨{d(t), d†(0)}⟩ dt = Tr[d (z − L)⁻¹ (d†ρ + ρ d†)], with L the generator of odd parity.

import { RunError } from '../../errors.js';
import type { Place } from '../../hierarchy/allowed-elements.js';
import { assembleBlocks } from '../../hierarchy/assemble-blocks.js';
import { matrixOfBlocks } from '../../hierarchy/block-matrix.js';
import { anticommutatorWith, traceWeights } from '../../hierarchy/block-states.js';
import { type Complex, magnitude, plus } from '../../math/complex.js';
import { adjoint, type ComplexMatrix, entriesOf } from '../../math/complex-matrix.js';
import { bilinear, LanczosResolvent } from '../../math/lanczos.js';
import { sampledRational } from '../../math/rational-sampling.js';
import type { LeadHierarchy } from '../../solvers/leads/hierarchy.js';
import { isSolvable } from '../../solvers/leads/steady.js';
import { HierarchySolver } from '../../solvers/stationary/linear.js';

/**
 * The most steps of the recursion. Linear solves can take over for the price of some 2,000, except in a large system. The
 * many sharp lines of a bath's vibrations usually leave them to.
 */
const MOST_STEPS = { withBaths: 300, leadsAlone: 1500, large: 30_000 };
/** The residuals of the recursion and of a linear solve are this share of the accuracy. */
const RESIDUAL_SHARE = 0.02;

interface GreenRequest {
  annihilator: ComplexMatrix;
  /** The values of z. */
  points: Complex[];
  /** Relative to the largest value. */
  accuracy: number;
  /** Is told the share that is done. */
  report(fraction: number): Promise<void>;
}

/** In the steady `state` of the hierarchy. */
export async function greenFunction(
  even: LeadHierarchy,
  state: Float64Array,
  { annihilator, points, accuracy, report }: GreenRequest,
): Promise<Complex[]> {
  const creator = adjoint(annihilator);
  const odd = assembleBlocks({ ...even.problem, start: supportAfter(creator, even), odd: true });
  const matrix = matrixOfBlocks(odd.equation);
  const right = anticommutatorWith(creator, state, even, odd);
  const left = new Float64Array(right.length);
  left.set(traceWeights(annihilator, odd.elementsOf(0)));

  const solvable = isSolvable(odd.equation);
  const hasBaths = even.problem.indices.some(({ fermionic }) => !fermionic);
  const steps = MOST_STEPS[solvable ? (hasBaths ? 'withBaths' : 'leadsAlone') : 'large'];
  const goal = RESIDUAL_SHARE * accuracy;
  const recursion = new LanczosResolvent(matrix, left, right, points, goal);
  let done = 0;
  for (let step = 0, worst = 1; worst > goal && step < steps; step++) {
    worst = recursion.step();
    done = Math.min(1, Math.max(done, Math.log(worst) / Math.log(goal) || 0));
    await report(done);
  }
  const values = recursion.values().filter((value) => value !== undefined);
  if (!solvable) return values.length === points.length ? values : fail();

  const solvedAt = async (point: Complex) => {
    const solver = new HierarchySolver(matrix, odd.equation.nodeStart[1], point, () => report(done));
    const solution = await solver.solve(
      new Float64Array(0),
      right.map((value) => -value),
      goal,
    );
    return solution ? bilinear(left, solution) : fail();
  };
  if (values.length === points.length) {
    // The recursion can lose its accuracy unnoticed when it nearly breaks down.
    const largest = values.reduce((at, value, k) => (magnitude(value) > magnitude(values[at]) ? k : at), 0);
    const check = await solvedAt(points[largest]);
    if (magnitude(plus(check, values[largest], -1)) <= accuracy * magnitude(check)) return values;
  }
  const sampling = sampledRational(points, accuracy);
  let step = sampling.next();
  while (!step.done) step = sampling.next(await solvedAt(step.value));
  return step.value;
}

function fail(): never {
  throw new RunError(
    'The spectral function could not be found at some frequency: a line there may have too little width. Give task.broadening, or more of it.',
  );
}

/** The elements of X ρ and ρ X, for any ρ that the top ADO can hold. */
function supportAfter(operator: ComplexMatrix, even: LeadHierarchy): Place[] {
  const { row, column } = even.elementsOf(0);
  // d† has one entry in a row or column at the most.
  const entries = entriesOf(operator);
  const raised = new Map(entries.map((entry) => [entry.column, entry.row]));
  const lowered = new Map(entries.map((entry) => [entry.row, entry.column]));
  return Array.from(row)
    .flatMap((i, k) => [
      { row: raised.get(i) ?? -1, column: column[k] },
      { row: i, column: lowered.get(column[k]) ?? -1 },
    ])
    .filter((place) => place.row >= 0 && place.column >= 0);
}
