// The code of one stage of a block equation. It is the same for every equation: the maps are tables (block-tables.ts).
//
// A map is a list of segments, and a segment a list of rows with equally many terms. A row adds
//
//     weight · Σ_terms (a ∘ x + swap(b ∘ x))
//
// to one element of a scratch array Y, where x is an element of the source as the vector (re, im). A real coefficient
// needs only a, an imaginary one only b, and a conjugated source only changes their signs.
import { SEGMENT } from './memory-map.js';
import type { KernelRuntime } from './tables.js';
import { beginUpdate, UPDATE_POINTERS, UPDATE_VECTORS, updateVector } from './update-kernel.js';
import {
  add,
  advance,
  below,
  each,
  edgeRange,
  edgeSource,
  field,
  get,
  load,
  loadInt,
  locals,
  multiply,
  multiplyAdd,
  params,
  plus,
  repeat,
  set,
  splat,
  store,
  swapped,
  times,
  when,
  ZERO,
} from './wat.js';

export interface BlockShape extends KernelRuntime {
  /** Members that are computed together. */
  width: number;
  driven: boolean;
}

export type Coefficients = 'real' | 'imaginary' | 'complex';

/** The most terms in a row. A longer one is cut in parts. */
export const LONGEST_ROW: Record<Coefficients, number> = { real: 8, imaginary: 8, complex: 4 };

/** A segment's `kind` is an index into this list. */
export const SEGMENT_KINDS = (['imaginary', 'real', 'complex'] as const).flatMap((coefficients) =>
  Array.from({ length: LONGEST_ROW[coefficients] }, (_, k) => ({ coefficients, terms: k + 1 })),
);

/** A row holds its vectors a and b, then the offset of its target, then those of its sources. */
export function rowLayout(coefficients: Coefficients, terms: number) {
  const termBytes = coefficients === 'complex' ? 32 : 16;
  return { termBytes, target: termBytes * terms, bytes: termBytes * terms + 16 * Math.ceil((terms + 1) / 4) };
}

export function blockKernel(shape: BlockShape): string {
  const sums = Array.from({ length: shape.width }, (_, member) => [`direct${member}`, `crossed${member}`]).flat();
  const offsetOf = (next: number) => loadInt(plus(field('nodeOffsets'), times(get('node'), 4)), 4 * next);
  const remaining = below(get('edge'), get('lastEdge'));
  return `
  (func $stage ${params(['member', 'node', 'end', 'y'])}
    ${locals('i32', [...UPDATE_POINTERS, 'input', 'self', 'edge', 'lastEdge', 'row', 'lastRow', 'more'])}
    ${locals('v128', [...UPDATE_VECTORS, ...sums, 'weight', 'a', 'b'])}
    ${set('input', plus(field('input'), get('member')))}
    ${repeat(
      `${edgeRange(16)} ${when(remaining, repeat(edge(shape) + advance('edge', 16), remaining))}
       ${set('self', plus(get('input'), offsetOf(0)))}
       ${set('row', get('y'))} ${set('lastRow', plus(get('y'), `(i32.sub ${offsetOf(1)} ${offsetOf(0)})`))}
       ${when(below(get('row'), get('lastRow')), when(field('sum'), update(shape, true), update(shape, false)))}
       ${advance('node', 1)}`,
      below(get('node'), get('end')),
    )})`;
}

/** An edge is the offset of its source, the address of its map, and its weight. */
function edge(shape: BlockShape): string {
  const head = (name: keyof typeof SEGMENT) => loadInt(get('row'), SEGMENT[name]);
  const weight = splat(get('edge'), 8);
  const labels = SEGMENT_KINDS.map((_, kind) => `$kind${kind}`);
  const dispatch = SEGMENT_KINDS.reduce(
    (inner, { coefficients, terms }, kind) =>
      `(block ${labels[kind]} ${inner}) ${rows(shape, coefficients, terms)} (br $done)`,
    `(br_table ${labels.join(' ')} ${get('at')})`,
  );
  return `${set('source', edgeSource(shape.halo))} ${set('row', loadInt(get('edge'), 4))}
    ${repeat(
      `${set('weight', shape.driven ? multiply(weight, splat(head('factor'))) : weight)}
       ${set('at', head('kind'))} ${set('lastRow', head('end'))} ${set('more', head('more'))} ${advance('row', SEGMENT.bytes)}
       (block $done ${dispatch})`,
      get('more'),
    )}`;
}

function rows({ width, fused }: BlockShape, coefficients: Coefficients, terms: number): string {
  const { termBytes, target, bytes } = rowLayout(coefficients, terms);
  const [direct, crossed] = [coefficients !== 'imaginary', coefficients !== 'real'];
  const term = (k: number) => {
    const gather = (factor: string, sum: string) =>
      set(sum, multiplyAdd(fused, get(factor), get('value'), k > 0 ? get(sum) : undefined));
    const member = (m: number) => `${set('value', load(get('at'), 16 * m))}
      ${direct ? gather('a', `direct${m}`) : ''} ${crossed ? gather('b', `crossed${m}`) : ''}`;
    return `${set('at', plus(get('source'), loadInt(get('row'), target + 4 * (k + 1))))}
      ${direct ? set('a', load(get('row'), termBytes * k)) : ''}
      ${crossed ? set('b', load(get('row'), termBytes * (k + 1) - 16)) : ''} ${each(width, member)}`;
  };
  const total = (m: number) => {
    if (!crossed) return get(`direct${m}`);
    return direct ? add(get(`direct${m}`), swapped(`crossed${m}`)) : swapped(`crossed${m}`);
  };
  return repeat(
    `${each(terms, term)} ${set('at', plus(get('y'), loadInt(get('row'), target)))}
     ${each(width, (m) => store(get('at'), 16 * m, multiplyAdd(fused, get('weight'), total(m), load(get('at'), 16 * m))))}
     ${advance('row', bytes)}`,
    below(get('row'), get('lastRow')),
  );
}

/** Leaves Y zero for the next node. */
function update({ width, fused }: BlockShape, withSum: boolean): string {
  const { code, pointers } = beginUpdate(withSum);
  const member = (m: number) =>
    updateVector(fused, withSum, load(get('row'), 16 * m), {
      read: (pointer) => load(get(pointer), 16 * m),
      write: (pointer, value) => store(get(pointer), 16 * m, value),
    }) + store(get('row'), 16 * m, ZERO);
  const next = [...pointers, 'row'].map((pointer) => advance(pointer, 16 * width)).join('');
  return code + repeat(each(width, member) + next, below(get('row'), get('lastRow')));
}
