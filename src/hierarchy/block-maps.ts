// Matrix products as maps between the elements that two nodes hold.
import type { MatrixEntry } from '../math/complex-matrix.js';
import type { BlockMap } from './blocks.js';

/** Element k of a node is (row[k], column[k]) of a matrix. What is not listed counts as zero. */
export interface Elements {
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  /** The matrix is Hermitian: an element that is not listed is the conjugate of its mirror image, if that is. */
  hermitian?: boolean;
}

/** (re + i·im) · left · X · right. An operator that is left out is the identity; operators may be rectangular. */
export interface Product {
  left?: MatrixEntry[];
  right?: MatrixEntry[];
  re: number;
  im: number;
}

export interface MapEntry {
  target: number;
  source: number;
  re: number;
  im: number;
  conjugate?: boolean;
}

/** Row-major. A number n stands for the indices 0 … n − 1. */
export function rectangle(rows: number | number[], columns: number | number[]): Elements {
  const listed = (indices: number | number[]) =>
    typeof indices === 'number' ? Array.from({ length: indices }, (_, k) => k) : indices;
  const [down, across] = [listed(rows), listed(columns)];
  return { row: down.flatMap((row) => across.map(() => row)), column: down.flatMap(() => across) };
}

/** X ↦ Σ products, from the elements `source` to the elements `target`. Keep operators and lists: each is indexed once. */
export function productMap(target: Elements, source: Elements, products: Product[], drive?: number): BlockMap {
  const places = placesOf(source);
  const entries: MapEntry[] = [];
  for (let k = 0; k < target.row.length; k++) {
    for (const { left, right, re, im } of products) {
      for (const a of lineOf(left, 'row', target.row[k])) {
        const [factorRe, factorIm] = [re * a.re - im * a.im, re * a.im + im * a.re];
        for (const b of lineOf(right, 'column', target.column[k])) {
          const direct = places.get(keyOf(a.column, b.row));
          const place = direct ?? (source.hermitian ? places.get(keyOf(b.row, a.column)) : undefined);
          if (place === undefined) continue;
          entries.push({
            target: k,
            source: place,
            re: factorRe * b.re - factorIm * b.im,
            im: factorRe * b.im + factorIm * b.re,
            conjugate: direct === undefined,
          });
        }
      }
    }
  }
  return mapOf(entries, drive);
}

/** Sorts the entries, adds up those at one place, and drops zeros. */
export function mapOf(entries: MapEntry[], drive?: number): BlockMap {
  const order = (a: MapEntry, b: MapEntry) =>
    a.target - b.target || a.source - b.source || Number(a.conjugate ?? false) - Number(b.conjugate ?? false);
  const merged: MapEntry[] = [];
  for (const entry of entries.toSorted(order)) {
    const last = merged.at(-1);
    if (last && order(last, entry) === 0)
      merged[merged.length - 1] = { ...last, re: last.re + entry.re, im: last.im + entry.im };
    else merged.push(entry);
  }
  const kept = merged.filter(({ re, im }) => re !== 0 || im !== 0);
  const map: BlockMap = {
    target: new Uint32Array(kept.map(({ target }) => target)),
    source: new Uint32Array(kept.map(({ source }) => source)),
    re: new Float64Array(kept.map(({ re }) => re)),
    im: new Float64Array(kept.map(({ im }) => im)),
  };
  if (kept.some(({ conjugate }) => conjugate))
    map.conjugate = new Uint8Array(kept.map(({ conjugate }) => (conjugate ? 1 : 0)));
  if (drive !== undefined) map.drive = drive;
  return map;
}

const keyOf = (row: number, column: number) => row * 2 ** 26 + column;

const PLACES = new WeakMap<Elements, Map<number, number>>();

function placesOf(elements: Elements): Map<number, number> {
  const places =
    PLACES.get(elements) ?? new Map(Array.from(elements.row, (row, k) => [keyOf(row, elements.column[k]), k]));
  PLACES.set(elements, places);
  return places;
}

const LINES = {
  row: new WeakMap<MatrixEntry[], MatrixEntry[][]>(),
  column: new WeakMap<MatrixEntry[], MatrixEntry[][]>(),
};

/** The entries in one row or column of an operator. */
function lineOf(operator: MatrixEntry[] | undefined, direction: 'row' | 'column', index: number): MatrixEntry[] {
  if (!operator) return [{ row: index, column: index, re: 1, im: 0 }];
  let lines = LINES[direction].get(operator);
  if (!lines) {
    lines = [];
    for (const entry of operator) {
      lines[entry[direction]] ??= [];
      lines[entry[direction]].push(entry);
    }
    LINES[direction].set(operator, lines);
  }
  return lines[index] ?? [];
}
