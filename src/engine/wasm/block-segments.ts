// Cuts a map into the segments that block-kernel.ts runs.
import type { BlockMap } from '../../hierarchy/blocks.js';
import { type Coefficients, LONGEST_ROW, LONGEST_UNROLLED_SCALAR, type SegmentKind } from './block-kernel.js';

/** What it costs to start a segment and a row, in terms. */
const SEGMENT_COST = 4;
const ROW_COST = 1;

/** Row r is the entries from rows[2r] to rows[2r + 1] − 1 that have a coefficient of this kind. */
export interface Segment extends SegmentKind {
  rows: number[];
}

export function hasPart({ re, im }: BlockMap, k: number, coefficients: Coefficients): boolean {
  return coefficients === 'complex' || (coefficients === 'real' ? re : im)[k] !== 0;
}

/** The real and imaginary parts apart, or both together, whichever is cheaper. A map of zeros gets one row of them. */
export function segmentsOf(map: BlockMap): Segment[] {
  if (isScalar(map)) {
    const terms = map.target.length <= LONGEST_UNROLLED_SCALAR ? map.target.length : 0;
    const parts = (['real', 'imaginary'] as const).filter((part) => hasPart(map, 0, part));
    if (parts.length > 0) return parts.map((coefficients) => ({ coefficients, terms, scalar: true, rows: [0, 1] }));
  }
  const [real, imaginary] = [segmentsWith(map, 'real'), segmentsWith(map, 'imaginary')];
  const apart = [...real, ...imaginary];
  if (apart.length === 0) return [{ coefficients: 'real', terms: 1, rows: [0, 0] }];
  if (real.length === 0 || imaginary.length === 0) return apart;
  const together = segmentsWith(map, 'complex');
  return costOf(together) < costOf(apart) ? together : apart;
}

function isScalar({ target, source, re, im, conjugate }: BlockMap): boolean {
  const likeFirst = (k: number) => re[k] === re[0] && im[k] === im[0] && conjugate?.[k] === conjugate?.[0];
  return target.length > 0 && target.every((element, k) => element === k && source[k] === k && likeFirst(k));
}

function costOf(segments: Segment[]): number {
  const rowCost = ({ coefficients, terms }: Segment) => ROW_COST + (coefficients === 'complex' ? 1.5 : 1) * terms;
  return segments.reduce((sum, segment) => sum + SEGMENT_COST + (segment.rows.length / 2) * rowCost(segment), 0);
}

function segmentsWith(map: BlockMap, coefficients: Coefficients): Segment[] {
  const { target } = map;
  const byTerms: number[][] = [];
  for (let first = 0, end = 0; first < target.length; first = end) {
    let left = 0;
    for (; end < target.length && target[end] === target[first]; end++) if (hasPart(map, end, coefficients)) left++;
    for (let parts = Math.ceil(left / LONGEST_ROW[coefficients]), k = first; parts > 0; parts--) {
      const [start, terms] = [k, Math.ceil(left / parts)];
      for (let taken = 0; taken < terms; k++) if (hasPart(map, k, coefficients)) taken++;
      byTerms[terms] ??= [];
      byTerms[terms].push(start, k);
      left -= terms;
    }
  }
  const segments: Segment[] = [];
  for (let terms = byTerms.length - 1; terms > 0; terms--) {
    const [rows, longer] = [byTerms[terms], segments.at(-1)];
    if (!rows) continue;
    // A few short rows are cheaper filled up with zeros than in a segment of their own.
    if (longer && ((longer.terms - terms) * rows.length) / 2 <= SEGMENT_COST) longer.rows.push(...rows);
    else segments.push({ coefficients, terms, rows });
  }
  return segments;
}
