import type { Equation } from '../../hierarchy/equation.js';

export interface NodeRange {
  first: number;
  count: number;
}

/** The rows that each term touches, and its entry for each: those of term t are start[t] … start[t + 1] − 1. */
export interface TermRows {
  rowCount: number;
  start: Uint32Array;
  row: Uint32Array;
  entry: Uint32Array;
}

/** The edges from one range of nodes into another, listed under each row that they touch. */
interface Links {
  /** [node][row], and the end. */
  starts: Uint32Array<ArrayBuffer>;
  /** Pairs: the source, counted from the start of its range, and the index of an entry. */
  pairs: Uint32Array<ArrayBuffer>;
}

export function termRowsOf(rowCount: number, lists: { row: number; entry: number }[][]): TermRows {
  const start = new Uint32Array(lists.length + 1);
  for (const [term, list] of lists.entries()) start[term + 1] = start[term] + list.length;
  const all = lists.flat();
  return {
    rowCount,
    start,
    row: Uint32Array.from(all, ({ row }) => row),
    entry: Uint32Array.from(all, ({ entry }) => entry),
  };
}

export function countLinks(equation: Equation, { start }: TermRows, into: NodeRange, from: NodeRange): number {
  const { edgeStart, edgeSource, edgeTerm } = equation;
  let links = 0;
  for (let e = edgeStart[into.first], end = edgeStart[into.first + into.count]; e < end; e++) {
    const source = edgeSource[e] - from.first;
    if (source >= 0 && source < from.count) links += start[edgeTerm[e] + 1] - start[edgeTerm[e]];
  }
  return links;
}

/** A site's projector touches one row, so an element of an FMO node looks at 4 of its 14 edges. */
export function linksOf(equation: Equation, termRows: TermRows, into: NodeRange, from: NodeRange): Links {
  const { edgeStart, edgeSource, edgeTerm } = equation;
  const { rowCount, start, row, entry } = termRows;
  const starts = new Uint32Array(into.count * rowCount + 1);
  const pairs = new Uint32Array(2 * countLinks(equation, termRows, into, from));
  // For each row of a node, first how many links it has and then where its next one goes.
  const next = new Uint32Array(rowCount);
  for (let node = 0; node < into.count; node++) {
    const firstEdge = edgeStart[into.first + node];
    const endEdge = edgeStart[into.first + node + 1];
    for (let r = 0; r < rowCount; r++) next[r] = 0;
    for (let e = firstEdge; e < endEdge; e++) {
      const source = edgeSource[e] - from.first;
      if (source < 0 || source >= from.count) continue;
      for (let k = start[edgeTerm[e]], end = start[edgeTerm[e] + 1]; k < end; k++) next[row[k]]++;
    }
    for (let r = 0, at = node * rowCount; r < rowCount; r++, at++) {
      starts[at + 1] = starts[at] + next[r];
      next[r] = starts[at];
    }
    for (let e = firstEdge; e < endEdge; e++) {
      const source = edgeSource[e] - from.first;
      if (source < 0 || source >= from.count) continue;
      for (let k = start[edgeTerm[e]], end = start[edgeTerm[e] + 1]; k < end; k++) {
        const at = 2 * next[row[k]]++;
        pairs[at] = source;
        pairs[at + 1] = entry[k];
      }
    }
  }
  return { starts, pairs };
}
