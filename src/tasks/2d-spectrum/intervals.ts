// Propagation over the three intervals between the pulses and the detection.
import type { BlockEquation } from '../../hierarchy/blocks.js';
import type { Equation } from '../../hierarchy/equation.js';
import { innerProducts } from '../../math/inner-products.js';
import { batchOf, type Extent, type Stage } from './cost.js';
import { checkBounded, type Pathway, planesOf, type Response } from './pathways.js';
import { type ComplexVector, extend, prune, type Skeleton } from './skeleton.js';
import type { Stages } from './stages.js';

/** A state at every time, as Σ_j weights[t][j] · states[j]. */
export interface History {
  states: ComplexVector[];
  weights: ComplexVector[];
}

/** One pathway's detection at every t₃, as weights on what the third pulse makes of a state. */
export interface Detection extends History {
  pathway: Pathway;
  thirdPulse(state: Float64Array): Float64Array;
}

/** A skeleton is pruned whenever it has grown by this factor, and by a few states. */
const GROWTH = 1.3;
const FEW = 6;

function detect(states: Float64Array[], early: ComplexVector[], detection: Detection) {
  const rows = detection.states.flatMap(({ re, im }) => [re, im]);
  return planesOf(innerProducts(states.map(detection.thirdPulse), rows), early, detection.weights);
}

export class Intervals {
  /** `accuracy` is that of the skeletons. */
  constructor(
    private readonly stages: Stages,
    private readonly extent: Extent,
    private readonly accuracy: number,
    private readonly device: 'cpu' | 'gpu',
  ) {}

  /** Propagates one member for each axis over t₁ or t₃, and keeps the skeleton of what `keep` makes of them. */
  async scan(
    stage: Stage,
    equation: BlockEquation,
    members: Float64Array[],
    keep: (members: Float64Array[]) => ComplexVector,
  ): Promise<History> {
    const { times } = this.extent;
    const start = () => ({ members, skeleton: { sketches: [], kept: [], weights: [] } as Skeleton, pruneAt: 2 * FEW });
    const { skeleton } = await this.stages.run(stage, start, async (state) => {
      const { skeleton } = state;
      const done = skeleton.sketches.length;
      const ahead = times.slice(done).map((time) => time - (times[done - 1] ?? 0));
      const reached = await this.stages.evolve(equation, state.members, ahead, (more) => (done + more) / times.length);
      for (const later of reached) extend(skeleton, keep(later), times.length);
      const isLast = skeleton.sketches.length === times.length;
      state.members = isLast ? [] : reached[reached.length - 1];
      if (isLast || skeleton.kept.length >= state.pruneAt) {
        prune(skeleton, this.accuracy);
        state.pruneAt = GROWTH * skeleton.kept.length + FEW;
      }
      return !isLast;
    });
    return { states: skeleton.kept.map(({ state }) => state), weights: skeleton.weights };
  }

  /** Propagates the states after the second pulse, a batch at a time, and detects them at each waiting time. */
  async wait(
    stage: Stage,
    equation: Equation,
    pumped: History,
    secondPulse: (kets: ComplexVector) => Float64Array[],
    detections: Detection[],
    onProgress?: (sofar: Partial<Response>) => void,
  ): Promise<Partial<Response>> {
    const { waits } = this.extent;
    const start = () => ({
      states: pumped.states.flatMap(secondPulse),
      wait: 0,
      advanced: 0,
      response: {} as Partial<Response>,
    });
    const { response } = await this.stages.run(stage, start, async (state) => {
      const { states, wait, advanced, response } = state;
      if (waits[wait] > 0 && advanced < states.length) {
        onProgress?.(response);
        const evolved = await this.advance(equation, states, advanced, wait);
        states.splice(advanced, evolved.length, ...evolved);
        state.advanced += evolved.length;
        return true;
      }
      for (const detection of detections) {
        const planes = checkBounded(detect(states, pumped.weights, detection), waits[wait]);
        response[detection.pathway] = [...(response[detection.pathway] ?? []), planes];
      }
      onProgress?.(response);
      state.advanced = 0;
      if (++state.wait === waits.length) state.states = [];
      return state.wait < waits.length;
    });
    return response;
  }

  /** One batch of states, from `first` on, taken from the previous waiting time to this one. */
  private async advance(equation: Equation, states: Float64Array[], first: number, wait: number) {
    const { waits, orientations } = this.extent;
    const { length } = states[0];
    const size = length / orientations.components.length;
    const batch = batchOf(length, states.length, this.device);
    // The last batch is filled up with zeros, so that the backend keeps its layout.
    const members = Array.from({ length: batch }, (_, k) => states[first + k] ?? new Float64Array(0)).flatMap((state) =>
      orientations.components.map((_, component) => state.subarray(component * size, (component + 1) * size)),
    );
    const shareAfter = (count: number) => (wait + Math.min(1, (first + count * batch) / states.length)) / waits.length;
    const [evolved] = await this.stages.evolve(equation, members, [waits[wait] - (waits[wait - 1] ?? 0)], shareAfter);
    return states.slice(first, first + batch).map((_, k) => {
      const state = new Float64Array(length);
      for (let at = 0; at < length; at += size) state.set(evolved[(k * length + at) / size], at);
      return state;
    });
  }
}
