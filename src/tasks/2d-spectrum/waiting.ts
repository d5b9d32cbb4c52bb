// Propagation over the waiting time t₂. As the baths forget the pulses the states become ever more alike, so their
// skeleton is chosen anew from time to time, and only that is propagated.

import { range } from 'd3-array';
import { stateSize } from '../../hierarchy/blocks.js';
import type { Equation } from '../../hierarchy/equation.js';
import { combinations } from '../../math/long-vectors.js';
import type { ComplexVector } from './complex-vector.js';
import { batchOf, type Stage } from './cost.js';
import { checkBounded, type Pathway, planesOf, type Response } from './pathways.js';
import type { State } from './pulses.js';
import type { History } from './scan.js';
import { skeletonOf, sketchLength, sketchOf, squaredNorm } from './skeleton.js';
import type { Stages } from './stages.js';

export interface Detection {
  pathway: Pathway;
  /** Of the skeleton of t₃ at each time. */
  weights: ComplexVector[];
  /** For each state, the real and imaginary part of its signal at each time of that skeleton. */
  signals(states: State[]): Float64Array;
}

/** The components of all states, one after the other, are the members. Those of the skeleton are the `basis`. */
interface Waiting {
  basis: Float64Array[];
  /** For each member, its place in the basis or else its weights. */
  members: (number | Float64Array)[];
  /** The squared norm of the largest sketch at t₁ = t₂ = 0. */
  scale: number;
  /** Where the basis stands, and when it is due to be chosen anew. */
  time: number;
  due: number;
  /** How many of the basis have gone on to the next stop. */
  advanced: number;
  /** The waiting times that are done. */
  done: number;
  response: Partial<Response>;
}

/** A skeleton is to serve for this many applications of L at least. */
const LEAST_APPLICATIONS = 50;
/** For each member chosen, a skeleton costs as much as updating the reals of all the sketches this many times. */
const SKELETON_COST = 2;
/** The time grows by this factor from one skeleton to the next, so that their errors cannot add up to much. */
const SPACING = 1.5;

function membersOf({ basis, members }: Waiting): Float64Array[] {
  const others = combinations(
    members.filter((member) => typeof member !== 'number'),
    basis,
  );
  let next = 0;
  return members.map((member) => (typeof member === 'number' ? basis[member] : others[next++]));
}

function chooseBasis(waiting: Waiting, members: Float64Array[], { accuracy, extent }: Stages): void {
  const sketches = members.map((member) => ({ re: sketchOf(member, members.length), im: new Float64Array(0) }));
  waiting.scale ||= Math.max(...sketches.slice(0, 2 * extent.orientations.components.length).map(squaredNorm));
  const sizes = sketches.map(squaredNorm);
  const largestFirst = range(members.length).sort((a, b) => sizes[b] - sizes[a]);
  const { chosen, weights } = skeletonOf(sketches, accuracy, waiting.scale, largestFirst);
  waiting.basis = chosen.map((member) => members[member]);
  waiting.members = weights.map(({ re }, member) => (chosen.includes(member) ? chosen.indexOf(member) : re));
}

/** Propagates the states after the second pulse, a batch at a time, and detects them at each waiting time. */
export async function wait(
  stages: Stages,
  stage: Stage,
  equation: Equation,
  pumped: History,
  secondPulse: (kets: ComplexVector) => State[],
  detections: Detection[],
  onProgress?: (sofar: Partial<Response>) => void,
): Promise<Partial<Response>> {
  const { waits, orientations } = stages.extent;
  const components = orientations.components.length;
  const last = waits[waits.length - 1];
  const [count, size] = [2 * components * pumped.states.length, stateSize(equation)];
  const choosing = SKELETON_COST * count * sketchLength(size, count);
  const shortest = Math.max(LEAST_APPLICATIONS, choosing / size) / stages.rate;
  const start = (): Waiting => {
    const basis = pumped.states.flatMap(secondPulse).flat();
    return { basis, members: range(basis.length), scale: 0, time: 0, due: 0, advanced: 0, done: 0, response: {} };
  };

  const advance = async (waiting: Waiting) => {
    const { basis, time, due, advanced, done } = waiting;
    const stop = waits[done] <= SPACING * due ? waits[done] : due;
    const batch = batchOf(basis[0].length, basis.length, stages.device);
    // The last batch is filled up with zeros, so that the backend keeps its layout.
    const members = range(batch).map((k) => basis[advanced + k] ?? new Float64Array(0));
    const shareAfter = (count: number) => {
      const [reached, from] = [
        time + (stop - time) * Math.min(1, (advanced + count * batch) / basis.length),
        waits[done - 1] ?? 0,
      ];
      return (done + (reached - from) / (waits[done] - from)) / waits.length;
    };
    const [evolved] = await stages.evolve(equation, members, [stop - time], shareAfter);
    basis.splice(advanced, batch, ...evolved.slice(0, basis.length - advanced));
    Object.assign(
      waiting,
      advanced + batch < basis.length ? { advanced: advanced + batch } : { advanced: 0, time: stop },
    );
  };

  const review = (waiting: Waiting) => {
    const { time, response } = waiting;
    const members = membersOf(waiting);
    if (time === waits[waiting.done]) {
      const states = range(0, members.length, components).map((first) => members.slice(first, first + components));
      for (const { pathway, weights, signals } of detections) {
        const planes = checkBounded(planesOf(signals(states), pumped.weights, weights), time);
        response[pathway] = [...(response[pathway] ?? []), planes];
      }
      waiting.done++;
    }
    if (time < waiting.due) return;
    const isWorthIt = last - time > shortest;
    if (isWorthIt) chooseBasis(waiting, members, stages);
    waiting.due = isWorthIt ? Math.max(time + shortest, SPACING * time) : 2 * last + shortest;
  };

  const { response } = await stages.run(stage, start, async (waiting) => {
    onProgress?.(waiting.response);
    if (waiting.time === waits[waiting.done] || waiting.time >= waiting.due) review(waiting);
    else await advance(waiting);
    onProgress?.(waiting.response);
    if (waiting.done === waits.length) waiting.basis = [];
    return waiting.done < waits.length;
  });
  return response;
}
