import blockSource from '../../../../shaders/stages/block.wgsl?raw';
import type { BlockEquation, BlockMap } from '../../../hierarchy/blocks.js';
import type { NodeRange } from '../../gpu/links.js';
import { type GraphPart, type StageKernel, stageCode, UNPACKED } from './kernel.js';

/** Threads for each element that are accepted for the sake of wide slices, whose tables are smaller. */
const MOST_THREADS_PER_ELEMENT = 1.35;

/** See block.wgsl. */
export interface BlockShape {
  /** Elements in a slice: at most 32. */
  lanes: number;
  /** Steps taken at once. */
  together: number;
}

/** What each map does to the slices of its target: the steps of map m are start[m] … start[m + 1] − 1. */
interface MapSteps {
  start: Uint32Array;
  slice: number[];
  lanes: number[];
  entry: number[];
}

export function blockKernel(equation: BlockEquation, { lanes, together }: BlockShape): StageKernel {
  const { entries, steps } = sliceMaps(equation.maps, lanes);
  const conjugates = equation.maps.some(({ conjugate }) => conjugate?.includes(1));
  const all = { first: 0, count: equation.nodes };
  const stepsPerSlice = countSteps(equation, steps, all, all) / (countSlices(equation, lanes, all) || 1);
  const settings = { lanes, together, conjugates, drives: equation.driveCount, valueSize: 2, values: 1 };
  return {
    code: stageCode(blockSource, settings),
    valueSize: 2,
    packing: UNPACKED,
    cost: 8 + 4 * stepsPerSlice,
    matrices: new Float32Array(),
    entries,
    threads: (nodes) => lanes * countSlices(equation, lanes, nodes),
    graphWords: (into, from) => ({
      rows: 4 * countSlices(equation, lanes, into),
      links: 4 * countSteps(equation, steps, into, from),
    }),
    graph: (part) => graphOf(equation, steps, lanes, part),
  };
}

/** The widest slices that leave few threads idle. */
export function lanesFor(equation: BlockEquation): number {
  const { nodes, nodeStart } = equation;
  const threads = (lanes: number) => lanes * countSlices(equation, lanes, { first: 0, count: nodes });
  return [32, 16, 8].find((lanes) => threads(lanes) <= MOST_THREADS_PER_ELEMENT * nodeStart[nodes]) ?? 4;
}

/** Step k of a slice holds the k-th entry of each of its elements. */
function sliceMaps(maps: BlockMap[], lanes: number) {
  const entries = new Uint32Array(4 * maps.reduce((count, { target }) => count + target.length, 1));
  const floats = new Float32Array(entries.buffer);
  const steps: MapSteps = { start: new Uint32Array(maps.length + 1), slice: [], lanes: [], entry: [] };
  let written = 1;
  for (const [index, { target, source, re, im, conjugate, drive = -1 }] of maps.entries()) {
    for (let end = 0; end < target.length; ) {
      const slice = Math.floor(target[end] / lanes);
      let waiting: number[] = [];
      for (; end < target.length && target[end] < (slice + 1) * lanes; end++) {
        if (end === 0 || target[end] !== target[end - 1]) waiting.push(end);
      }
      while (waiting.length > 0) {
        steps.slice.push(slice);
        steps.entry.push(written);
        steps.lanes.push(waiting.reduce((bits, k) => bits | (1 << (target[k] % lanes)), 0));
        for (const k of waiting) {
          entries[4 * written] = source[k];
          entries[4 * written + 1] = 2 * (1 + drive) + (conjugate?.[k] ?? 0);
          floats[4 * written + 2] = re[k];
          floats[4 * written++ + 3] = im[k];
        }
        waiting = waiting.filter((k) => target[k + 1] === target[k]).map((k) => k + 1);
      }
    }
    steps.start[index + 1] = steps.slice.length;
  }
  return { entries, steps };
}

function countSlices({ nodeStart }: BlockEquation, lanes: number, { first, count }: NodeRange): number {
  let slices = 0;
  for (let node = first; node < first + count; node++) {
    slices += Math.ceil((nodeStart[node + 1] - nodeStart[node]) / lanes);
  }
  return slices;
}

function countSteps(equation: BlockEquation, { start }: MapSteps, into: NodeRange, from: NodeRange): number {
  const { edgeStart, edgeSource, edgeMap } = equation;
  let steps = 0;
  for (let e = edgeStart[into.first], end = edgeStart[into.first + into.count]; e < end; e++) {
    const source = edgeSource[e] - from.first;
    if (source >= 0 && source < from.count) steps += start[edgeMap[e] + 1] - start[edgeMap[e]];
  }
  return steps;
}

/** `Slice` and `Step` of block.wgsl. */
function graphOf(equation: BlockEquation, steps: MapSteps, lanes: number, { nodes, into, from, linkWords }: GraphPart) {
  const { nodeStart, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  const rows = new Uint32Array(4 * countSlices(equation, lanes, nodes));
  const links = new Uint32Array(4 * countSteps(equation, steps, nodes, from));
  const [dampings, weights] = [rows, links].map(({ buffer }) => new Float32Array(buffer));
  // For each slice, first how many steps it has and then where its next one goes.
  const next = new Uint32Array(rows.length / 4);
  const outside = (e: number) => edgeSource[e] < from.first || edgeSource[e] >= from.first + from.count;
  for (let node = nodes.first, slice = 0, placed = 0; node < nodes.first + nodes.count; node++) {
    const firstSlice = slice;
    for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
      if (outside(e)) continue;
      for (let s = steps.start[edgeMap[e]]; s < steps.start[edgeMap[e] + 1]; s++) next[firstSlice + steps.slice[s]]++;
    }
    for (let element = nodeStart[node]; element < nodeStart[node + 1]; element += lanes, slice++) {
      const count = next[slice];
      rows[4 * slice] = element - nodeStart[into.first];
      rows[4 * slice + 1] = linkWords / 4 + placed;
      rows[4 * slice + 2] = 64 * count + Math.min(lanes, nodeStart[node + 1] - element);
      dampings[4 * slice + 3] = equation.damping[node];
      next[slice] = placed;
      placed += count;
    }
    for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
      if (outside(e)) continue;
      for (let s = steps.start[edgeMap[e]]; s < steps.start[edgeMap[e] + 1]; s++) {
        const at = 4 * next[firstSlice + steps.slice[s]]++;
        links[at] = nodeStart[edgeSource[e]] - nodeStart[from.first];
        links[at + 1] = steps.lanes[s];
        links[at + 2] = steps.entry[s];
        weights[at + 3] = edgeWeight[e];
      }
    }
  }
  return { rows, links };
}
