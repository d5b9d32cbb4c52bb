import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { entriesOf, type MatrixEntry } from '../../math/complex-matrix.js';
import { type TermRows, termRowsOf } from './links.js';

/** What the kernels are specialised to. It does not depend on the graph. */
export interface Variant {
  ket: boolean;
  dimension: number;
  slots: number;
  denseRe: boolean;
  denseIm: boolean;
  drives: number;
  dephasing: boolean;
  jumps: boolean;
  shifts: boolean;
}

/** An equation's coefficients as both GPU backends read them, multiplied out here in double precision. */
export interface Tables {
  variant: Variant;
  /** N × N each: the dephasing rates, then the transposes of Re H and Im H. */
  matrices: Float32Array<ArrayBuffer>;
  /**
   * Four words an entry: the integers column and tag, and the floats re and im. In order:
   * - [slot][row]: what is sparse of H, and the drives, padded with zeros. The tag is 0 for H and 1 + d for drive d.
   * - With jumps, a span for each row i, listing rate · A_ik of every jump. The tag of each of those is where N further
   *   spans start, which list the rows of the same A. A span holds its first index and its end as column and tag.
   * - Each row of each term, times the term's coefficient. The tag is 2 · (−shift mod N), plus 1 if the row goes on.
   */
  entries: Uint32Array<ArrayBuffer>;
  /** For each term, the rows that it touches and where each starts in `entries`. */
  termRows: TermRows;
  /** Roughly how many products one element of L · y takes. */
  cost: number;
}

export function tablesOf(equation: Equation): Tables {
  const { dimension: n, hamiltonian, drives, jumps, terms } = equation;
  const matrices = new Float32Array(3 * n * n);
  matrices.set(equation.dephasing);
  const all = entriesOf(hamiltonian);
  const isDense = (part: 're' | 'im') =>
    2 *
      widest(
        byRow(
          all.filter((entry) => entry[part] !== 0),
          n,
        ),
      ) >
    n;
  const [denseRe, denseIm] = [isDense('re'), isDense('im')];
  for (const { row, column, re, im } of all) {
    matrices[(n + column) * n + row] = re;
    matrices[(2 * n + column) * n + row] = im;
  }

  const sparse = all
    .map((entry) => ({ ...entry, re: denseRe ? 0 : entry.re, im: denseIm ? 0 : entry.im }))
    .filter(({ re, im }) => re !== 0 || im !== 0);
  const tagged = [sparse, ...drives.map(entriesOf)].flatMap((list, tag) => list.map((entry) => ({ ...entry, tag })));
  const sparseRows = byRow(tagged, n);
  const slots = widest(sparseRows);
  const entries: number[] = [];
  for (let slot = 0; slot < slots; slot++) {
    for (const [row, list] of sparseRows.entries()) {
      const { column, tag, re, im } = list[slot] ?? { column: row, tag: 0, re: 0, im: 0 };
      entries.push(column, tag, re, im);
    }
  }
  const jumpProducts = jumps.length ? appendJumps(entries, equation) : 0;
  const termRows = appendTerms(entries, equation);

  const termSizes = Uint32Array.from(terms, ({ operator }) => equation.operators[operator].length);
  let edgeEntries = 0;
  for (let e = 0; e < equation.edgeTerm.length; e++) edgeEntries += termSizes[equation.edgeTerm[e]];
  const perRow = slots + (Number(denseRe) + Number(denseIm)) * n + edgeEntries / (equation.nodes * n);
  const variant = {
    ket: equation.form === 'ket',
    dimension: n,
    slots,
    denseRe,
    denseIm,
    drives: drives.length,
    dephasing: equation.dephasing.some((rate) => rate !== 0),
    jumps: jumps.length > 0,
    shifts: terms.some(({ shift }) => shift !== 0),
  };
  return {
    variant,
    matrices,
    entries: packEntries(entries),
    termRows,
    cost: 4 + 2 * perRow + jumpProducts / nodeSize(equation),
  };
}

function packEntries(entries: number[]): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(new Float32Array(entries).buffer);
  for (let k = 0; k < entries.length; k += 4) {
    words[k] = entries[k];
    words[k + 1] = entries[k + 1];
  }
  return words;
}

function byRow<T extends MatrixEntry>(entries: T[], size: number): T[][] {
  const rows = Array.from({ length: size }, (): T[] => []);
  for (const entry of entries) rows[entry.row].push(entry);
  return rows;
}

function widest(rows: unknown[][]): number {
  return rows.reduce((width, row) => Math.max(width, row.length), 0);
}

/** Returns the number of products that the jumps take in one node. */
function appendJumps(entries: number[], { jumps, dimension: n }: Equation): number {
  const reserveSpans = () => {
    const first = entries.length / 4;
    for (let row = 0; row < n; row++) entries.push(0, 0, 0, 0);
    return first;
  };
  const fillSpans = (spans: number, list: (MatrixEntry & { tag?: number })[]) => {
    for (const [row, items] of byRow(list, n).entries()) {
      entries[4 * (spans + row)] = entries.length / 4;
      for (const { column, tag = 0, re, im } of items) entries.push(column, tag, re, im);
      entries[4 * (spans + row) + 1] = entries.length / 4;
    }
  };

  let products = 0;
  const leftSpans = reserveSpans();
  const lefts = jumps.flatMap(({ operator, rate }) => {
    const list = entriesOf(operator);
    const tag = reserveSpans();
    fillSpans(tag, list);
    products += list.length * (list.length + n);
    return list.map((entry) => ({ ...entry, tag, re: rate * entry.re, im: rate * entry.im }));
  });
  fillSpans(leftSpans, lefts);
  return products;
}

function appendTerms(entries: number[], { operators, terms, dimension: n }: Equation): TermRows {
  const operatorRows = operators.map((operator) => byRow(operator, n).filter((row) => row.length > 0));
  const lists = terms.map((term) => {
    const offset = ((-term.shift % n) + n) % n;
    return operatorRows[term.operator].map((list) => {
      const entry = entries.length / 4;
      for (const [k, { column, re, im }] of list.entries()) {
        const tag = 2 * offset + Number(k + 1 < list.length);
        entries.push((column + offset) % n, tag, term.re * re - term.im * im, term.re * im + term.im * re);
      }
      return { row: list[0].row, entry };
    });
  });
  return termRowsOf(n, lists);
}
