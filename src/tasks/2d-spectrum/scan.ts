// Propagation over a coherence time, t₁ or t₃.
import type { BlockEquation } from '../../hierarchy/blocks.js';
import type { ComplexVector } from './complex-vector.js';
import type { Stage } from './cost.js';
import { skeletonOf, sketchOf, squaredNorm } from './skeleton.js';
import type { Stages } from './stages.js';

/** A state at every time, as Σ_j weights[t][j] · states[j]. */
export interface History {
  states: ComplexVector[];
  weights: ComplexVector[];
}

interface Scan extends History {
  members: Float64Array[];
  /** One for each time so far. */
  sketches: ComplexVector[];
  /** The index of each state's time. */
  kept: number[];
}

/** States are let go whenever their number has grown by this factor, and by a few. */
const GROWTH = 1.3;
const FEW = 6;

function prune(scan: Scan, accuracy: number): void {
  const { chosen, weights } = skeletonOf(scan.sketches, accuracy, squaredNorm(scan.sketches[0]), scan.kept);
  const states = chosen.map((time) => scan.states[scan.kept.indexOf(time)]);
  Object.assign(scan, { states, weights, kept: chosen });
}

/** Propagates one member for each axis, and keeps the skeleton of what `keep` makes of them at each time. */
export async function scan(
  stages: Stages,
  stage: Stage,
  equation: BlockEquation,
  members: Float64Array[],
  keep: (members: Float64Array[]) => ComplexVector,
): Promise<History> {
  const { times } = stages.extent;
  const start = (): Scan => ({ members, sketches: [], kept: [], states: [], weights: [] });
  const { states, weights } = await stages.run(stage, start, async (sofar) => {
    const done = sofar.sketches.length;
    const ahead = times.slice(done).map((time) => time - (times[done - 1] ?? 0));
    const reached = await stages.evolve(equation, sofar.members, ahead, (more) => (done + more) / times.length);
    for (const state of reached.map(keep)) {
      sofar.kept.push(sofar.sketches.length);
      sofar.states.push(state);
      sofar.sketches.push({ re: sketchOf(state.re, times.length), im: sketchOf(state.im, times.length) });
    }
    const isLast = sofar.sketches.length === times.length;
    sofar.members = isLast ? [] : reached[reached.length - 1];
    if (isLast || sofar.kept.length >= GROWTH * (sofar.weights[0]?.re.length ?? FEW) + FEW)
      prune(sofar, stages.accuracy);
    return !isLast;
  });
  return { states, weights };
}
