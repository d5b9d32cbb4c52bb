// The part of a stage that sets Y = −iH·node, unrolled over the non-zero parts of H. See stage-kernel.ts for Y.
import { TABLES } from './memory-map.js';
import { columnsOf, type KernelShape } from './shape.js';
import {
  advance,
  below,
  each,
  get,
  int,
  lanes,
  load,
  multiplyAdd,
  pair,
  plus,
  repeat,
  set,
  store,
  swapped,
  ZERO,
} from './wat.js';

/** `width` columns of Y and `size` of H at a time. The operands and their factors then fill x64's fourteen registers. */
const TILES = { single: { width: 1, size: 7 }, double: { width: 2, size: 4 } };
type Tile = typeof TILES.single;

/** Two columns share their loads, but their code is longer, and past this many parts it leaves the decoder's cache. */
const MOST_PARTS_IN_PAIRS = 256;

export const HAMILTONIAN_LOCALS = Array.from({ length: 14 }, (_, k) => [`operand${k}`, `factor${k}`]).flat();

export function unrolledHamiltonian(shape: KernelShape): string {
  const columns = columnsOf(shape);
  const tile = columns > 1 && (shape.hamiltonian?.length ?? 0) <= MOST_PARTS_IN_PAIRS ? TILES.double : TILES.single;
  const { width } = tile;
  const left = columns % width;
  const next =
    advance('row', 8 * shape.dimension * width) + advance('column', 8 * width) + advance('target', 16 * width);
  return `${set('row', get('self'))} ${set('column', get('self'))} ${set('target', get('y'))}
    ${repeat(columnsCode(shape, tile) + next, below(get('target'), plus(get('y'), int(16 * (columns - left)))))}
    ${left > 0 ? columnsCode(shape, TILES.single) : ''}`;
}

const operand = ({ width, size }: Tile, k: number, j: number) => `operand${(k % size) * width + j}`;

function columnsCode(shape: KernelShape, tile: Tile): string {
  const parts = (shape.hamiltonian ?? []).map((part, index) => ({ ...part, address: TABLES + 16 * index }));
  const offsetOf = (row: number, j: number) => 16 * (columnsOf(shape) * row + j);
  const started = new Set<number>();
  let code = '';
  for (let first = 0; first < shape.dimension; first += tile.size) {
    const inTile = parts.filter(({ column }) => column >= first && column < first + tile.size);
    code += loadOperands(
      shape,
      tile,
      [...new Set(inTile.map(({ column }) => column))].sort((a, b) => a - b),
    );
    for (const row of new Set(inTile.map((part) => part.row))) {
      const inRow = inTile.filter((part) => part.row === row);
      code += each(inRow.length, (index) => set(`factor${index}`, load(int(0), inRow[index].address)));
      code += each(tile.width, (j) => {
        let sum = started.has(row) ? load(get('target'), offsetOf(row, j)) : undefined;
        for (const [index, { column, part }] of inRow.entries()) {
          const value = (part === 're' ? get : swapped)(operand(tile, column, j));
          sum = multiplyAdd(shape.fused, get(`factor${index}`), value, sum);
        }
        return store(get('target'), offsetOf(row, j), sum ?? ZERO);
      });
      started.add(row);
    }
  }
  const cleared = (row: number) => each(tile.width, (j) => store(get('target'), offsetOf(row, j), ZERO));
  return code + each(shape.dimension, (row) => (started.has(row) ? '' : cleared(row)));
}

/** (M_jk, M_kj) for each k, ascending. One load from a row serves two k, and one from a column serves two j. */
function loadOperands({ form, dimension: n }: KernelShape, tile: Tile, ks: number[]): string {
  if (form === 'ket') return ks.map((k) => set(operand(tile, k, 0), pair('row', 16 * k + 8, 'row', 16 * k))).join('');
  let [code, loaded] = ['', -2];
  for (const k of ks) {
    if (k > loaded + 1) {
      loaded = k;
      code += each(tile.width, (j) => set(`factor${j}`, load(get('row'), 8 * (n * j + k))));
    }
    code += set('factor2', load(get('column'), 8 * n * k));
    code += each(tile.width, (j) =>
      set(operand(tile, k, j), lanes(k - loaded, 2 + j, get(`factor${j}`), get('factor2'))),
    );
  }
  return code;
}
