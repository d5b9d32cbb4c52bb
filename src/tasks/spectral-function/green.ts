// ∫₀^∞ e^(−zt) ⟨{d(t), d†(0)}⟩ dt = Tr[d (z − L)⁻¹ (d†ρ + ρ d†)], with L the generator of odd parity.
import { RunError } from '../../errors.js';
import type { Place } from '../../hierarchy/allowed-elements.js';
import { assembleBlocks } from '../../hierarchy/assemble-blocks.js';
import { matrixOfBlocks } from '../../hierarchy/block-matrix.js';
import { anticommutatorWith, traceWeights } from '../../hierarchy/block-states.js';
import { type Complex, magnitude, plus } from '../../math/complex.js';
import { adjoint, type ComplexMatrix, entriesOf } from '../../math/complex-matrix.js';
import { bilinear, LanczosResolvent } from '../../math/lanczos.js';
import type { LeadHierarchy } from '../../solvers/leads/hierarchy.js';
import { isSolvable } from '../../solvers/leads/steady.js';
import { HierarchySolver } from '../../solvers/stationary/linear.js';

/** The product of the recursion's two residuals at which a frequency is done. */
const RESIDUAL = 1e-9;
/** The recursion goes on while it is cheaper than solving for each frequency that is left. */
const [FREE_STEPS, STEPS_PER_SOLVE] = [2000, 100];
/** How closely, relative to its size, the largest value must agree with a linear solve. */
const AGREEMENT = 1e-6;

/** At each of the `points` z, in the steady `state`. `report` is told the share that is done. */
export async function greenFunction(
  even: LeadHierarchy,
  state: Float64Array,
  annihilator: ComplexMatrix,
  points: Complex[],
  report: (fraction: number) => Promise<void>,
): Promise<Complex[]> {
  const creator = adjoint(annihilator);
  const odd = assembleBlocks({ ...even.problem, start: supportAfter(creator, even), odd: true });
  const matrix = matrixOfBlocks(odd.equation);
  const right = anticommutatorWith(creator, state, even, odd);
  const left = new Float64Array(right.length);
  left.set(traceWeights(annihilator, odd.elementsOf(0)));

  const recursion = new LanczosResolvent(matrix, left, right, points);
  const { fractions } = recursion;
  let done = 0;
  for (let open = points.length; open > 0 && recursion.steps < FREE_STEPS + STEPS_PER_SOLVE * open; ) {
    open = recursion.step(RESIDUAL);
    const worst = fractions.reduce((most, { residual }) => Math.max(most, residual), RESIDUAL);
    done = Math.max(done, Math.log(worst) / Math.log(RESIDUAL) || 0);
    await report(done);
  }

  const solvedAt = async (point: Complex) => {
    const solver =
      isSolvable(odd.equation) && new HierarchySolver(matrix, odd.equation.nodeStart[1], point, () => report(done));
    const solution =
      solver &&
      (await solver.solve(
        new Float64Array(0),
        right.map((value) => -value),
      ));
    return solution ? bilinear(left, solution) : undefined;
  };
  // The recursion can lose its accuracy unnoticed when it nearly breaks down.
  const settled = fractions.filter(({ residual }) => residual <= RESIDUAL);
  const largest = settled.reduce(
    (best, one) => (magnitude(one.value) > magnitude(best.value) ? one : best),
    settled[0],
  );
  const check = largest && (await solvedAt(largest.point));
  const isSound = !check || magnitude(plus(check, largest.value, -1)) <= AGREEMENT * magnitude(check);
  const values: Complex[] = [];
  for (const { point, value, residual } of fractions) {
    const found = isSound && residual <= RESIDUAL ? value : await solvedAt(point);
    if (!found)
      throw new RunError(
        'The spectral function could not be found at some frequency: a line there may have no width. Give task.broadening.',
      );
    values.push(found);
  }
  return values;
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
