// The maps of a block equation as steps on slices: see block.wgsl.
import type { BlockMap } from '../../../hierarchy/blocks.js';

/** The most elements in a slice. */
export const LANES = 32;

/** The steps of map m are start[m] … start[m + 1] − 1. */
export interface MapSteps {
  start: Uint32Array;
  /** The slice of the target that each step adds to, and its `Step.entry`. */
  slice: Uint32Array;
  entry: Uint32Array;
  entries: Uint32Array<ArrayBuffer>;
}

const KNOWN = new WeakMap<BlockMap[], MapSteps>();

/** Step k of a slice holds the k-th entry of each of its elements. No step has entry 0, which so serves as padding. */
export function stepsOf(maps: BlockMap[]): MapSteps {
  const known = KNOWN.get(maps);
  if (known) return known;
  const start = new Uint32Array(maps.length + 1);
  const [slice, entry]: number[][] = [[], []];
  // The step of each entry of each map.
  const stepOf = maps.map(({ target }) => new Uint32Array(target.length));
  let free = 0;
  for (const [index, { target }] of maps.entries()) {
    for (let k = 0; k < target.length; ) {
      const current = Math.floor(target[k] / LANES);
      const ranges: { low: number; high: number }[] = [];
      for (let turn = 0; k < target.length && target[k] < (current + 1) * LANES; k++) {
        turn = target[k] === target[k - 1] ? turn + 1 : 0;
        ranges[turn] ??= { low: target[k] % LANES, high: 0 };
        ranges[turn].high = target[k] % LANES;
        stepOf[index][k] = slice.length + turn;
      }
      for (const { low, high } of ranges) {
        slice.push(current);
        entry.push(Math.max((entry.at(-1) ?? 0) + 1, free - low));
        free = entry[entry.length - 1] + high + 1;
      }
    }
    start[index + 1] = slice.length;
  }

  const entries = new Uint32Array(4 * (free + LANES));
  const floats = new Float32Array(entries.buffer);
  for (const [index, { target, source, re, im, conjugate, drive = -1 }] of maps.entries()) {
    for (let k = 0; k < target.length; k++) {
      const at = 4 * (entry[stepOf[index][k]] + (target[k] % LANES));
      entries[at] = source[k];
      entries[at + 1] = 64 * (1 + drive) + 32 * (conjugate?.[k] ?? 0) + (target[k] % LANES);
      floats[at + 2] = re[k];
      floats[at + 3] = im[k];
    }
  }
  const steps = { start, slice: Uint32Array.from(slice), entry: Uint32Array.from(entry), entries };
  KNOWN.set(maps, steps);
  return steps;
}
