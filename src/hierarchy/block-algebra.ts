// What the host can do with a block equation, without a backend.
import { mapOf } from './block-maps.js';
import type { BlockEquation, BlockMap } from './blocks.js';
import type { SpectrumEstimate } from './equation.js';

type Graph = Omit<BlockEquation, 'form' | 'spectrum'>;

/** L(fields) · state, for a whole state of (re, im) pairs. */
export function applyBlocks(equation: Graph, state: Float64Array, fields: number[] = []): Float64Array {
  const { nodes, nodeStart, damping, maps, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  const rate = new Float64Array(2 * nodeStart[nodes]);
  for (let node = 0; node < nodes; node++) {
    const to = 2 * nodeStart[node];
    for (let k = to; k < 2 * nodeStart[node + 1]; k++) rate[k] = -damping[node] * state[k];
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { target, source, re, im, conjugate, drive } = maps[edgeMap[edge]];
      const weight = edgeWeight[edge] * (drive === undefined ? 1 : (fields[drive] ?? 0));
      const from = 2 * nodeStart[edgeSource[edge]];
      for (let k = 0; k < target.length; k++) {
        const x = weight * state[from + 2 * source[k]];
        const y = (conjugate?.[k] ? -weight : weight) * state[from + 2 * source[k] + 1];
        rate[to + 2 * target[k]] += re[k] * x - im[k] * y;
        rate[to + 2 * target[k] + 1] += re[k] * y + im[k] * x;
      }
    }
  }
  return rate;
}

/**
 * L†, with ⟨a, L b⟩ = ⟨L† a, b⟩ for ⟨a, b⟩ = Σ a* b. It carries an observable back in time, so that one propagation
 * serves any number of initial states. Where entries conjugate their source, only the real parts are equal.
 */
export function adjointEquation(equation: BlockEquation): BlockEquation {
  const { nodes } = equation;
  const edgeStart = new Uint32Array(nodes + 1);
  for (const source of equation.edgeSource) edgeStart[source + 1]++;
  for (let node = 0; node < nodes; node++) edgeStart[node + 1] += edgeStart[node];
  const free = edgeStart.slice();
  const [edgeSource, edgeMap] = [new Uint32Array(edgeStart[nodes]), new Uint32Array(edgeStart[nodes])];
  const edgeWeight = new Float64Array(edgeStart[nodes]);
  for (let node = 0; node < nodes; node++) {
    for (let edge = equation.edgeStart[node]; edge < equation.edgeStart[node + 1]; edge++) {
      const slot = free[equation.edgeSource[edge]]++;
      edgeSource[slot] = node;
      edgeMap[slot] = equation.edgeMap[edge];
      edgeWeight[slot] = equation.edgeWeight[edge];
    }
  }
  return { ...equation, maps: equation.maps.map(adjointMap), edgeStart, edgeSource, edgeMap, edgeWeight };
}

function adjointMap({ target, source, re, im, conjugate, drive }: BlockMap): BlockMap {
  const entries = Array.from(target, (from, k) => {
    const mirrored = Boolean(conjugate?.[k]);
    return { target: source[k], source: from, re: re[k], im: mirrored ? im[k] : -im[k], conjugate: mirrored };
  });
  return mapOf(entries, drive);
}

const SAMPLED_NODES = 2000;
/** A ladder with rungs r has Σ r² = 2r² at each step, and reaches somewhat less than 2r. */
const LADDER_REACH = 1.2;

/**
 * From a sample of the nodes. Within a node it takes Gershgorin's bound; the edges from other nodes add in squares, as
 * the rungs of independent ladders do. Drives are left out.
 */
export function estimateBlockSpectrum(equation: Graph): SpectrumEstimate {
  const { nodes, nodeStart, damping, maps, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  const estimate = { decay: 0, frequency: 0, slowFrequency: 0 };
  const look = (node: number) => {
    const [loss, within, squares] = [0, 1, 2].map(() => new Float64Array(nodeStart[node + 1] - nodeStart[node]));
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { target, source, re, im, drive } = maps[edgeMap[edge]];
      const weight = drive === undefined ? edgeWeight[edge] : 0;
      for (let k = 0; k < target.length; k++) {
        const square = weight ** 2 * (re[k] ** 2 + im[k] ** 2);
        if (edgeSource[edge] !== node) squares[target[k]] += square;
        else if (source[k] !== target[k]) within[target[k]] += Math.sqrt(square);
        else {
          loss[target[k]] -= weight * re[k];
          within[target[k]] += Math.abs(weight * im[k]);
        }
      }
    }
    for (let k = 0; k < loss.length; k++) {
      estimate.decay = Math.max(estimate.decay, damping[node] + loss[k]);
      estimate.slowFrequency = Math.max(estimate.slowFrequency, within[k]);
      estimate.frequency = Math.max(estimate.frequency, within[k] + LADDER_REACH * Math.sqrt(squares[k]));
    }
  };
  const stride = Math.max(1, nodes / SAMPLED_NODES);
  for (let at = 0; at < nodes; at += stride) look(Math.floor(at));
  if (nodes > 0) look(damping.reduce((fastest, rate, node) => (rate > damping[fastest] ? node : fastest), 0));
  return estimate;
}
