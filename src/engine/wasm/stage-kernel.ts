// The code of one stage, specialised to the shape of the equation.
//
// An entry A_ik = R + iI of any operator in X adds to row i of a scratch array Y of vectors:
//
//     Y[i][j] += (−R, R) ∘ (M_jk, M_kj) + I · (M_kj, M_jk)
//
// and the derivative is Ṁ_ij = Y[i][j].first + Y[j][i].second. A ket is the same with one column, (re, im) in place of
// (M_kj, M_jk), R negated, and Y itself as the derivative.

import { nodeSize } from '../../hierarchy/equation.js';
import { HAMILTONIAN_LOCALS, unrolledHamiltonian } from './hamiltonian-kernel.js';
import { ROW_OPERATION } from './memory-map.js';
import { columnsOf, type KernelShape, type Position } from './shape.js';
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
  lanes,
  load,
  loadInt,
  locals,
  multiply,
  multiplyAdd,
  pair,
  plus,
  repeat,
  STAGE_PARAMS,
  set,
  splat,
  store,
  subtract,
  swapped,
  times,
  when,
  ZERO,
} from './wat.js';

export function stageKernel(shape: KernelShape): string {
  const bytes = 8 * nodeSize(shape);
  const pointers = ['node', 'self', 'edge', 'lastEdge', 'operation', 'target', 'wrapped', 'wrapAt', 'row', 'column'];
  return `
  (func $stage ${STAGE_PARAMS}
    ${locals('i32', [...pointers, ...UPDATE_POINTERS, 'input', 'rates', 'jump', 'more'])}
    ${locals('v128', [...HAMILTONIAN_LOCALS, ...UPDATE_VECTORS, 're', 'im'])}
    ${set('input', plus(field('input'), get('member')))} ${set('node', get('first'))}
    ${repeat(
      `${set('self', plus(get('input'), times(get('node'), bytes)))}
       ${hamiltonian(shape)}
       ${edges(shape)}
       ${shape.jumps ? jumps(shape) : ''}
       ${update(shape)}
       ${advance('node', 1)}`,
      below(get('node'), get('end')),
    )})`;
}

function hamiltonian(shape: KernelShape): string {
  const unrolled = unrolledHamiltonian(shape);
  if (shape.hamiltonian) return unrolled;
  return `${unrolled} ${set('source', get('self'))} ${set('operation', field('hamiltonianRows'))} ${rowsOfSource(shape, 'y')}`;
}

/** Runs the list of row operations at `operation`; `value(j)` sets `value` to the swapped pair of column j. */
function rowOperations(
  shape: KernelShape,
  scratch: string,
  locate: string,
  value: (j: number) => string,
  someReal = false,
): string {
  const n = shape.dimension;
  const fieldOf = (name: keyof typeof ROW_OPERATION) => loadInt(get('operation'), ROW_OPERATION[name]);
  // A translated source lands `shift` columns to the right, and wraps around.
  const shifted = `
    ${set('target', plus(get('target'), times(fieldOf('shift'), 16)))}
    ${set('wrapped', plus(get('target'), int(-16 * n)))}
    ${set('wrapAt', `(i32.sub ${int(n)} ${fieldOf('shift')})`)}`;
  const element = (j: number, complex: boolean) => {
    const at = shape.shifts ? get('at') : get('target');
    const real = multiplyAdd(shape.fused, get('re'), get('value'), load(at, 16 * j));
    return `
      ${shape.shifts ? set('at', `(select ${get('target')} ${get('wrapped')} ${below(int(j), get('wrapAt'))})`) : ''}
      ${value(j)} ${store(at, 16 * j, complex ? multiplyAdd(shape.fused, get('im'), swapped('value'), real) : real)}`;
  };
  const elements = (complex: boolean) => each(columnsOf(shape), (j) => element(j, complex));
  const general = set('im', load(get('operation'), ROW_OPERATION.im)) + elements(true);
  const imaginary = `(f64.ne (f64.load offset=${ROW_OPERATION.im} ${get('operation')}) (f64.const 0))`;
  return repeat(
    `${set('re', load(get('operation'), ROW_OPERATION.re))}
     ${set('target', plus(get(scratch), fieldOf('target')))} ${shape.shifts ? shifted : ''}
     ${set('row', fieldOf('sourceRow'))} ${locate} ${someReal ? when(imaginary, general, elements(false)) : general}
     ${set('more', fieldOf('more'))} ${advance('operation', ROW_OPERATION.bytes)}`,
    get('more'),
  );
}

/** Row operations on the node at `source`. With `someReal`, those with a real coefficient get code of their own. */
function rowsOfSource(shape: KernelShape, scratch: string, someReal = false): string {
  const n = shape.dimension;
  const rowAt = (bytes: number) => plus(get('source'), times(get('row'), bytes));
  if (shape.form === 'ket')
    return rowOperations(shape, scratch, set('row', rowAt(16)), () => set('value', pair('row', 8, 'row', 0)));
  const locate = `${set('column', rowAt(8))} ${set('row', rowAt(8 * n))}`;
  // One load from the row serves two columns.
  const value = (j: number) => `${j % 2 === 0 ? set('result', load(get('row'), 8 * j)) : ''}
    ${set('value', lanes(0, 2 + (j % 2), load(get('column'), 8 * n * j), get('result')))}`;
  return rowOperations(shape, scratch, locate, value, someReal);
}

/** Each edge is the offset of its source and the address of its row operations. */
function edges(shape: KernelShape): string {
  const start = plus(field('edgeStart'), times(get('node'), 4));
  const edgeAt = (offset: number) => plus(field('edges'), times(loadInt(start, offset), 8));
  const remaining = below(get('edge'), get('lastEdge'));
  const loop = (body: string) =>
    repeat(
      `${set('source', edgeSource(shape.halo))} ${set('operation', loadInt(get('edge'), 4))}
       ${body} ${advance('edge', 8)}`,
      remaining,
    );
  const all = shape.twoLevelPattern
    ? twoLevelEdges(shape, shape.twoLevelPattern, loop)
    : loop(rowsOfSource(shape, 'y', true));
  return `${set('edge', edgeAt(0))} ${set('lastEdge', edgeAt(4))} ${when(remaining, all)}`;
}

/** A two-level Y stays in four registers, and every term lists the same entries, so an edge needs no inner loop. */
function twoLevelEdges({ fused }: KernelShape, pattern: Position[], loop: (body: string) => string): string {
  const element = (k: number) => [get(k < 2 ? 'value' : 'result'), k % 2] as const;
  const elementsAt = (first: number, second: number) =>
    lanes(element(first)[1], 2 + element(second)[1], element(first)[0], element(second)[0]);
  const entry = ({ row, column }: Position, index: number) => {
    const coefficient = (part: 're' | 'im') =>
      set(part, load(get('operation'), index * ROW_OPERATION.bytes + ROW_OPERATION[part]));
    const columns = each(2, (j) => {
      const [direct, mirrored, sum] = [2 * column + j, 2 * j + column, `operand${2 * row + j}`];
      const real = multiplyAdd(fused, get('re'), elementsAt(mirrored, direct), get(sum));
      return set(sum, multiplyAdd(fused, get('im'), elementsAt(direct, mirrored), real));
    });
    return coefficient('re') + coefficient('im') + columns;
  };
  return `${each(4, (k) => set(`operand${k}`, load(get('y'), 16 * k)))}
    ${loop(`${set('value', load(get('source')))} ${set('result', load(get('source'), 16))} ${pattern.map(entry).join('')}`)}
    ${each(4, (k) => store(get('y'), 16 * k, get(`operand${k}`)))}`;
}

/** A ρ A† in two passes: W = −iAρ into a second scratch array, then Y += −i (rate/2) A W†. */
function jumps(shape: KernelShape): string {
  const n = shape.dimension;
  const locate = set('column', plus(get('rates'), times(get('row'), 16)));
  return `${set('jump', field('jumps'))} ${set('rates', plus(get('y'), int(16 * n * n)))} ${set('source', get('self'))}
    ${repeat(
      `${set('at', get('rates'))}
       ${repeat(store(get('at'), 0, ZERO) + advance('at', 16), below(get('at'), plus(get('rates'), int(16 * n * n))))}
       ${set('operation', loadInt(get('jump')))} ${rowsOfSource(shape, 'rates')}
       ${set('operation', loadInt(get('jump'), 4))}
       ${rowOperations(shape, 'y', locate, (j) => set('value', load(get('column'), 16 * n * j)))}
       ${advance('jump', 8)}`,
      loadInt(get('jump')),
    )}`;
}

/** Gathers the derivative from Y, two elements at a time, and writes `output` and `sum`. */
function update(shape: KernelShape): string {
  const n = shape.dimension;
  const density = shape.form === 'density';
  const width = density ? n : 2 * n;
  const elements = (withSum: boolean) =>
    each(Math.ceil(width / 2), (vector) => {
      const j = 2 * vector;
      const whole = j + 1 < width;
      const read = (pointer: string) => load(get(pointer), 8 * j);
      const write = (pointer: string, value: string) =>
        whole
          ? store(get(pointer), 8 * j, value)
          : `(f64.store offset=${8 * j} ${get(pointer)} (f64x2.extract_lane 0 ${value}))`;
      const fromRow = whole ? pair('row', 16 * j, 'row', 16 * j + 16) : load(get('row'), 16 * j);
      const mirrored = (k: number) => load(get('column'), 16 * n * k);
      const fromColumn = whole ? lanes(1, 3, mirrored(j), mirrored(j + 1)) : lanes(1, 1, mirrored(j));
      const coupled = density ? add(fromRow, fromColumn) : load(get('row'), 8 * j);
      const derivative = shape.dephasing ? subtract(coupled, multiply(read('rates'), get('value'))) : coupled;
      return updateVector(shape.fused, withSum, derivative, { read, write });
    });
  const rows = (withSum: boolean) => {
    const { code, pointers } = beginUpdate(withSum);
    const moving = [...pointers, ...(shape.dephasing ? ['rates'] : [])];
    return `${code} ${setDamping(splat(plus(field('damping'), times(get('node'), 8))))}
      ${repeat(
        `${elements(withSum)} ${moving.map((name) => advance(name, 8 * width)).join('')}
         ${advance('row', 16 * n)} ${advance('column', 16)}`,
        below(get('column'), plus(get('y'), int(16 * columnsOf(shape)))),
      )}`;
  };
  return `${set('row', get('y'))} ${set('column', get('y'))} ${set('rates', field('dephasing'))}
    ${when(field('sum'), rows(true), rows(false))}`;
}
