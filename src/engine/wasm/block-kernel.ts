// The code of one stage of a block equation. It is the same for every equation: the maps are tables (block-tables.ts).
//
// The edges into a chunk of nodes come grouped by map, so that branches repeat and are predicted. A map is a list of
// segments, and a segment a list of rows with equally many terms. For each edge, a row adds
//
//     weight · Σ_terms (a ∘ x + swap(b ∘ x))
//
// to one element of a scratch array Y, where x is an element of the source as the vector (re, im). A real coefficient
// needs only a, an imaginary one only b, and a conjugated source only changes their signs.
import { EDGE, GROUP, SEGMENT } from './memory-map.js';
import type { KernelRuntime } from './tables.js';
import { beginUpdate, setDamping, UPDATE_POINTERS, UPDATE_VECTORS, updateVector } from './update-kernel.js';
import {
  add,
  advance,
  below,
  each,
  edgeSource,
  field,
  get,
  int,
  load,
  loadInt,
  locals,
  multiply,
  multiplyAdd,
  plus,
  repeat,
  STAGE_PARAMS,
  set,
  splat,
  store,
  swapped,
  when,
  ZERO,
} from './wat.js';

export interface BlockShape extends KernelRuntime {
  /** Members that are computed together. */
  width: number;
  driven: boolean;
}

export type Coefficients = 'real' | 'imaginary' | 'complex';

export interface SegmentKind {
  coefficients: Coefficients;
  terms: number;
  /**
   * A multiple of the identity on the first elements of a node. It has one row, whose target is where those elements end.
   * `terms` is their number, or 0 for any number.
   */
  scalar?: boolean;
}

/** The most terms in a row. A longer one is cut in parts. */
export const LONGEST_ROW: Record<Coefficients, number> = { real: 7, imaginary: 7, complex: 4 };
export const LONGEST_UNROLLED_SCALAR = 4;

/** A segment's `kind` is an index into this list. */
export const SEGMENT_KINDS = (['imaginary', 'real', 'complex'] as const).flatMap((coefficients): SegmentKind[] => [
  ...Array.from({ length: LONGEST_ROW[coefficients] }, (_, k) => ({ coefficients, terms: k + 1 })),
  ...Array.from({ length: coefficients === 'complex' ? 0 : LONGEST_UNROLLED_SCALAR + 1 }, (_, terms) => ({
    coefficients,
    terms,
    scalar: true,
  })),
]);

/** A row holds its vectors a and b, then the offset of its target, then those of its sources. */
export function rowLayout({ coefficients, terms: count, scalar }: SegmentKind) {
  const [terms, termBytes] = [scalar ? 1 : count, coefficients === 'complex' ? 32 : 16];
  return { termBytes, target: termBytes * terms, bytes: termBytes * terms + 16 * Math.ceil((terms + 1) / 4) };
}

/** `first` and `end` are the addresses of the chunk's groups of edges. */
export function blockKernel(shape: BlockShape): string {
  const numbered = (name: string) => Array.from({ length: LONGEST_ROW.real }, (_, k) => name + k);
  const pointers = ['input', 'self', 'edge', 'lastEdge', 'segment', 'row', 'lastRow', 'target', 'rates'];
  const remaining = below(get('first'), get('end'));
  return `
  (func $stage ${STAGE_PARAMS}
    ${locals('i32', [...UPDATE_POINTERS, ...pointers, ...numbered('source'), 'more', 'length'])}
    ${locals('v128', [...UPDATE_VECTORS, ...numbered('a'), ...numbered('b'), 'direct', 'crossed', 'factor', 'weight', 'a'])}
    ${set('input', plus(field('input'), get('member')))}
    ${when(remaining, repeat(group(shape), remaining))}
    ${set('self', plus(get('input'), get('from')))}
    ${set('row', get('y'))} ${set('lastRow', plus(get('y'), `(i32.sub ${get('to')} ${get('from')})`))}
    ${set('rates', plus(field('damping'), `(i32.div_u ${get('from')} ${int(2 * shape.width)})`))}
    ${when(field('sum'), update(shape, true), update(shape, false))})`;
}

function group(shape: BlockShape): string {
  const head = (name: keyof typeof SEGMENT) => loadInt(get('segment'), SEGMENT[name]);
  const labels = SEGMENT_KINDS.map((_, index) => `$kind${index}`);
  const dispatch = SEGMENT_KINDS.reduce(
    (inner, kind, index) =>
      `(block ${labels[index]} ${inner}) ${(kind.scalar ? scalarSegment : rowSegment)(shape, kind)} (br $done)`,
    `(br_table ${labels.join(' ')} ${head('kind')})`,
  );
  return `${set('segment', loadInt(get('first'), GROUP.map))} ${set('lastEdge', loadInt(get('first'), GROUP.end))}
    ${repeat(
      `${shape.driven ? set('factor', splat(head('factor'))) : ''} ${set('lastRow', head('end'))} ${set('more', head('more'))}
       ${set('edge', plus(get('first'), int(GROUP.bytes)))} (block $done ${dispatch}) ${set('segment', get('lastRow'))}`,
      get('more'),
    )}
    ${set('first', get('lastEdge'))}`;
}

function forEachEdge({ halo, driven }: BlockShape, body: string): string {
  const weight = splat(plus(get('edge'), int(EDGE.weight)));
  return repeat(
    `${set('source', edgeSource(halo))} ${set('target', plus(get('y'), loadInt(get('edge'), EDGE.target)))}
     ${set('weight', driven ? multiply(weight, get('factor')) : weight)} ${body} ${advance('edge', EDGE.bytes)}`,
    below(get('edge'), get('lastEdge')),
  );
}

function scalarSegment(shape: BlockShape, kind: SegmentKind): string {
  const vector = (k: number) => {
    const source = kind.coefficients === 'real' ? get('value') : swapped('value');
    return `${set('value', load(get('source'), 16 * k))}
      ${store(get('target'), 16 * k, multiplyAdd(shape.fused, get('weight'), source, load(get('target'), 16 * k)))}`;
  };
  const next = advance('source', 16 * shape.width) + advance('target', 16 * shape.width);
  const elements = kind.terms
    ? each(kind.terms * shape.width, vector)
    : set('at', plus(get('target'), get('length'))) +
      repeat(each(shape.width, vector) + next, below(get('target'), get('at')));
  // swap(b ∘ x) = swap(b) ∘ swap(x)
  return `${set('a', load(get('segment'), SEGMENT.bytes))} ${kind.coefficients === 'real' ? '' : set('a', swapped('a'))}
    ${set('length', loadInt(get('segment'), SEGMENT.bytes + rowLayout(kind).target))}
    ${forEachEdge(shape, set('weight', multiply(get('weight'), get('a'))) + elements)}`;
}

function rowSegment(shape: BlockShape, kind: SegmentKind): string {
  const { width, fused } = shape;
  const { termBytes, target, bytes } = rowLayout(kind);
  const [direct, crossed] = [kind.coefficients !== 'imaginary', kind.coefficients !== 'real'];
  // V8 does all loads before the arithmetic that leads to a store, so members take turns, or their loads would spill.
  const term = (k: number) => `${set(`source${k}`, plus(get('source'), loadInt(get('row'), target + 4 * (k + 1))))}
    ${direct ? set(`a${k}`, load(get('row'), termBytes * k)) : ''}
    ${crossed ? set(`b${k}`, load(get('row'), termBytes * (k + 1) - 16)) : ''}`;
  const gather = (factor: string, sum: string, k: number) =>
    set(sum, multiplyAdd(fused, get(factor + k), get('value'), k > 0 ? get(sum) : undefined));
  const total =
    direct && crossed ? add(get('direct'), swapped('crossed')) : direct ? get('direct') : swapped('crossed');
  const member = (m: number) => {
    const product = (k: number) => `${set('value', load(get(`source${k}`), 16 * m))}
      ${direct ? gather('a', 'direct', k) : ''} ${crossed ? gather('b', 'crossed', k) : ''}`;
    return (
      each(kind.terms, product) +
      store(get('at'), 16 * m, multiplyAdd(fused, get('weight'), total, load(get('at'), 16 * m)))
    );
  };
  const row = `${each(kind.terms, term)} ${set('at', plus(get('target'), loadInt(get('row'), target)))}
    ${each(width, member)} ${advance('row', bytes)}`;
  return forEachEdge(
    shape,
    set('row', plus(get('segment'), int(SEGMENT.bytes))) + repeat(row, below(get('row'), get('lastRow'))),
  );
}

/** Leaves Y zero for the next chunk. */
function update({ width, fused }: BlockShape, withSum: boolean): string {
  const { code, pointers } = beginUpdate(withSum);
  const member = (m: number) =>
    updateVector(fused, withSum, load(get('row'), 16 * m), {
      read: (pointer) => load(get(pointer), 16 * m),
      write: (pointer, value) => store(get(pointer), 16 * m, value),
    }) + store(get('row'), 16 * m, ZERO);
  const next = [...pointers, 'row'].map((pointer) => advance(pointer, 16 * width)).join('') + advance('rates', 8);
  return code + repeat(setDamping(splat(get('rates'))) + each(width, member) + next, below(get('row'), get('lastRow')));
}
