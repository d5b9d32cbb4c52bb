import blockSource from '../../../../shaders/stages/block.wgsl?raw';
import type { BlockEquation } from '../../../hierarchy/blocks.js';
import type { NodeRange } from '../../gpu/links.js';
import { LANES, stepsOf } from './block-steps.js';
import { type GraphPart, type StageKernel, stageCode, UNPACKED } from './kernel.js';

/** Steps taken at once after the first `width`. */
const TOGETHER = 4;
/** More steps at once would take too many registers. */
const MOST_WIDTH = 12;
const SAMPLED_NODES = 1000;
/** The words of a `Step`, and of a slice's heading. */
const STEP = 3;

/** One thread for each element, which takes `width` steps at once: see block.wgsl. */
export function blockKernel(equation: BlockEquation, width: number): StageKernel {
  const { nodeStart, maps, edgeMap, driveCount: drives } = equation;
  const { entries, start } = stepsOf(maps);
  const conjugates = maps.some(({ conjugate }) => conjugate?.includes(1));
  let steps = 0;
  for (let e = 0; e < edgeMap.length; e++) steps += start[edgeMap[e] + 1] - start[edgeMap[e]];
  const slices = countSlices(equation, { first: 0, count: equation.nodes });
  return {
    code: stageCode(blockSource, { width, together: TOGETHER, conjugates, drives, valueSize: 2, values: 1 }),
    valueSize: 2,
    packing: UNPACKED,
    cost: 8 + 4 * Math.max(width, steps / (slices || 1)),
    matrices: groupsOf(equation),
    entries,
    elementWords: { matrices: 3, entries: 4, rows: STEP, links: STEP },
    threads: ({ first, count }) => nodeStart[first + count] - nodeStart[first],
    offsets: ({ first }) => [nodeStart[first], countSlices(equation, { first: 0, count: first })],
    graphWords: (into, from) => wordsFor(countSteps(equation, into, from), width),
    graph: (part) => graphOf(equation, width, part),
  };
}

/** A width that serves nineteen slices in twenty. */
export function usualWidth(equation: BlockEquation): number {
  const all = { first: 0, count: equation.nodes };
  const counts: number[] = [];
  for (let first = 0; first < all.count; first += Math.ceil(all.count / SAMPLED_NODES)) {
    for (const count of countSteps(equation, { first, count: 1 }, all)) counts.push(count);
  }
  return Math.min(Uint32Array.from(counts).sort()[Math.floor(0.95 * counts.length)] || 1, MOST_WIDTH);
}

function slicesIn({ nodeStart }: BlockEquation, node: number): number {
  return Math.ceil((nodeStart[node + 1] - nodeStart[node]) / LANES);
}

function countSlices(equation: BlockEquation, { first, count }: NodeRange): number {
  let slices = 0;
  for (let node = first; node < first + count; node++) slices += slicesIn(equation, node);
  return slices;
}

/** `Group` of block.wgsl. */
function groupsOf({ nodes, nodeStart }: BlockEquation): Uint32Array<ArrayBuffer> {
  const groups = new Uint32Array(3 * Math.ceil(nodeStart[nodes] / LANES));
  for (let node = 0, slice = 0; node < nodes; node++) {
    for (let first = nodeStart[node]; first < nodeStart[node + 1]; first += LANES, slice++) {
      if (first % LANES > 0) groups[3 * Math.floor(first / LANES) + 2] |= 1 << (first % LANES);
      const group = Math.ceil(first / LANES);
      if (group * LANES >= nodeStart[node + 1]) continue;
      groups[3 * group] = slice;
      groups[3 * group + 1] = group * LANES - first;
    }
  }
  return groups;
}

/** The steps of each slice of these nodes. */
function countSteps(equation: BlockEquation, into: NodeRange, from: NodeRange): Uint32Array {
  const { edgeStart, edgeSource, edgeMap } = equation;
  const { start, slice } = stepsOf(equation.maps);
  const counts = new Uint32Array(countSlices(equation, into));
  for (let node = into.first, first = 0; node < into.first + into.count; first += slicesIn(equation, node++)) {
    for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
      const source = edgeSource[e] - from.first;
      if (source < 0 || source >= from.count) continue;
      for (let s = start[edgeMap[e]], end = start[edgeMap[e] + 1]; s < end; s++) counts[first + slice[s]]++;
    }
  }
  return counts;
}

/** With padding. */
function furtherSteps(count: number, width: number): number {
  return TOGETHER * Math.ceil(Math.max(0, count - width) / TOGETHER);
}

function wordsFor(counts: Uint32Array, width: number) {
  let further = 0;
  for (let slice = 0; slice < counts.length; slice++) further += furtherSteps(counts[slice], width);
  return { rows: STEP * (1 + width) * counts.length, links: STEP * further };
}

/** `rows` and `links` of block.wgsl. */
function graphOf(equation: BlockEquation, width: number, { nodes, from, linkWords }: GraphPart) {
  const { nodeStart, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  const steps = stepsOf(equation.maps);
  const counts = countSteps(equation, nodes, from);
  const words = wordsFor(counts, width);
  const [rows, links] = [new Uint32Array(words.rows), new Uint32Array(words.links)];
  const [rowFloats, linkFloats] = [new Float32Array(rows.buffer), new Float32Array(links.buffer)];
  const dealt = new Uint32Array(counts.length);
  for (let node = nodes.first, slice = 0, next = linkWords / STEP; node < nodes.first + nodes.count; node++) {
    const firstSlice = slice;
    for (const end = slice + slicesIn(equation, node); slice < end; slice++) {
      const row = STEP * (1 + width) * slice;
      rows[row] = next;
      next += furtherSteps(counts[slice], width);
      rows[row + 1] = next;
      rowFloats[row + 2] = equation.damping[node];
    }
    for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
      if (edgeSource[e] < from.first || edgeSource[e] >= from.first + from.count) continue;
      for (let s = steps.start[edgeMap[e]], end = steps.start[edgeMap[e] + 1]; s < end; s++) {
        const row = STEP * (1 + width) * (firstSlice + steps.slice[s]);
        const turn = dealt[firstSlice + steps.slice[s]]++;
        const at = turn < width ? row + STEP * (1 + turn) : STEP * (rows[row] + turn - width) - linkWords;
        const table = turn < width ? rows : links;
        table[at] = nodeStart[edgeSource[e]] - nodeStart[from.first];
        table[at + 1] = steps.entry[s];
        (turn < width ? rowFloats : linkFloats)[at + 2] = edgeWeight[e];
      }
    }
  }
  return { rows, links };
}
