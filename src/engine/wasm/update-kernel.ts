// The end of a stage, which every kernel shares: from the derivative to `output` and `sum`.
import { FIELD } from './memory-map.js';
import { field, get, int, multiply, multiplyAdd, plus, set, splat, subtract } from './wat.js';

const WEIGHTS = ['scale', 'shift', 'baseWeight', 'sumKeep', 'sumInput', 'sumOutput'] as const;
const REGISTERS = ['output', 'base', 'sum', 'sumSource'] as const;

export const UPDATE_POINTERS = [...REGISTERS, 'source', 'at'];
export const UPDATE_VECTORS = [...WEIGHTS, 'value', 'result', 'diagonal'];

/** Points `source` at the node at `self`, and the other pointers at its places in their registers. They are returned. */
export function beginUpdate(withSum: boolean): { code: string; pointers: string[] } {
  const registers = REGISTERS.slice(0, withSum ? undefined : 2);
  const weights = WEIGHTS.slice(0, withSum ? undefined : 3).map((name) => set(name, splat(int(0), FIELD[name])));
  const code = `${weights.join('')}
    ${set('at', `(i32.sub ${get('self')} ${field('input')})`)} ${set('source', get('self'))}
    ${registers.map((name) => set(name, plus(field(name), get('at')))).join('')}`;
  return { code, pointers: [...registers, 'source'] };
}

export const setDamping = (rate: string) => set('diagonal', subtract(get('shift'), multiply(get('scale'), rate)));

/** How one vector is read and written, given the name of a pointer. */
export interface VectorAccess {
  read(pointer: string): string;
  write(pointer: string, value: string): string;
}

/** `derivative` leaves out the damping, and may use `value`, the input. */
export function updateVector(
  fused: boolean,
  withSum: boolean,
  derivative: string,
  { read, write }: VectorAccess,
): string {
  const local = multiplyAdd(fused, get('diagonal'), get('value'), multiply(get('baseWeight'), read('base')));
  const kept = multiplyAdd(fused, get('sumInput'), get('value'), multiply(get('sumKeep'), read('sumSource')));
  return `${set('value', read('source'))}
    ${set('result', multiplyAdd(fused, get('scale'), derivative, local))} ${write('output', get('result'))}
    ${withSum ? write('sum', multiplyAdd(fused, get('sumOutput'), get('result'), kept)) : ''}`;
}
