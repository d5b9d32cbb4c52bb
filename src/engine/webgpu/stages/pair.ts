import pairSource from '../../../../shaders/stages/pair.wgsl?raw';
import type { Equation } from '../../../hierarchy/equation.js';
import { entriesOf } from '../../../math/complex-matrix.js';
import { termRowsOf } from '../../gpu/links.js';
import { type StageKernel, stageCode, usedOperators } from './kernel.js';
import { rowLinks } from './row-links.js';

/** An odd dimension is padded, which below this takes over a fifth more memory. */
const SMALLEST_ODD_DIMENSION = 11;
/** With more bands than this, H counts as dense. */
const MOST_BANDS = 9;
/** Links taken at once. */
const TOGETHER = 4;

export function suitsPairKernel(equation: Equation): boolean {
  const { form, dimension, jumps, terms, operators } = equation;
  return (
    form === 'density' &&
    dimension >= (dimension % 2 ? SMALLEST_ODD_DIMENSION : 4) &&
    jumps.length === 0 &&
    terms.every(({ shift }) => shift === 0) &&
    usedOperators(equation).every((operator) => operators[operator].every(({ row, column }) => row === column))
  );
}

/** One thread for each pair of 2 × 2 blocks: see pair.wgsl. */
export function pairKernel(equation: Equation): StageKernel {
  const n = equation.dimension;
  const blocks = Math.ceil(n / 2);
  const threads = (blocks * (blocks + 1)) / 2;
  // Even, so that each pair lies within 32 aligned bytes.
  const nodeSize = 2 * Math.ceil(blocks ** 2 / 2);
  const places = new Uint32Array(n * n).map((_, e) => {
    const [i, j] = [Math.floor(e / n), e % n];
    return 4 * placeOf(blocks, i >> 1, j >> 1) + 2 * (i % 2) + (j % 2);
  });
  const { matrices, offsets, parts } = bandsOf(equation, blocks, threads);
  for (const [element, rate] of equation.dephasing.entries()) {
    const place = places[element] >> 2;
    const offDiagonal = place < blocks * (blocks - 1);
    if (offDiagonal && place % 2 === 1) continue;
    matrices[4 * (offDiagonal ? place / 2 : place - threads + blocks) + (places[element] % 4)] = rate;
  }
  const { entries, termRows } = termBlocks(equation, blocks);
  const settings = {
    ...{ blocks, nodeSize, parts, bands: offsets.length, otherBands: offsets.length - 1, offsets: offsets.join() },
    dense: offsets.length > MOST_BANDS,
    complex: parts === 2,
    dephasing: equation.dephasing.some((rate) => rate !== 0),
    drives: equation.drives.length,
    together: TOGETHER,
  };
  const linksPerRow =
    (equation.edgeTerm.length * termRows.row.length) / (equation.terms.length || 1) / equation.nodes / blocks;
  return {
    code: stageCode(pairSource, { ...settings, valueSize: 4, values: 2 }),
    valueSize: 4,
    packing: { lanes: 1, tileSize: 4 * nodeSize, places },
    cost: 32 * (2 + parts * offsets.length + linksPerRow),
    matrices,
    entries,
    elementWords: { matrices: 4, entries: 4, rows: 1, links: 2 },
    threads: ({ count }) => count * threads,
    ...rowLinks(equation, termRows),
  };
}

/** As in pair.wgsl. */
function placeOf(blocks: number, i: number, j: number): number {
  if (i === j) return blocks * (blocks - 1) + i;
  const [low, high] = [Math.min(i, j), Math.max(i, j)];
  const fold = 2 * low < blocks ? low * (blocks - 2) : (blocks - 1 - low) * (blocks - 1);
  return 2 * (fold + high - 1) + Number(i > j);
}

/** H and the drives by cyclic diagonals of blocks, after room for the dephasing of each thread. */
function bandsOf({ hamiltonian, drives }: Equation, blocks: number, threads: number) {
  const lists = [hamiltonian, ...drives].map(entriesOf);
  const offsetOf = (row: number, column: number) => ((column >> 1) - (row >> 1) + blocks) % blocks;
  const found = new Set([0, ...lists.flat().map(({ row, column }) => offsetOf(row, column))]);
  const offsets = [...Array(blocks).keys()].filter((offset) => found.size > MOST_BANDS || found.has(offset));
  const bandOf = new Map(offsets.map((offset, band) => [offset, band]));
  const parts = lists.flat().some(({ im }) => im !== 0) ? 2 : 1;
  const matrices = new Float32Array(4 * (threads + lists.length * offsets.length * parts * blocks));
  for (const [tag, list] of lists.entries()) {
    for (const { row, column, re, im } of list) {
      const band = tag * offsets.length + (bandOf.get(offsetOf(row, column)) ?? 0);
      const at = 4 * (threads + band * parts * blocks + (row >> 1)) + 2 * (row % 2) + (column % 2);
      matrices[at] = re;
      if (parts === 2) matrices[at + 4 * blocks] = im;
    }
  }
  return { matrices, offsets, parts };
}

/** Each term's coefficient times its operator, for each diagonal block in which that has something. */
function termBlocks({ terms, operators }: Equation, blocks: number) {
  const values: number[] = [];
  const lists = terms.map((term) => {
    const entryOf = new Map<number, number>();
    for (const { row, re, im } of operators[term.operator]) {
      const entry = entryOf.get(row >> 1) ?? values.push(0, 0, 0, 0) / 4 - 1;
      entryOf.set(row >> 1, entry);
      values[4 * entry + (row % 2)] += term.re * re - term.im * im;
      values[4 * entry + 2 + (row % 2)] += term.re * im + term.im * re;
    }
    return [...entryOf].map(([row, entry]) => ({ row, entry }));
  });
  return { entries: Float32Array.from(values), termRows: termRowsOf(blocks, lists) };
}
