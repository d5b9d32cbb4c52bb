// The maps of a block equation, as block-kernel.ts reads them.
import type { BlockEquation, BlockMap } from '../../hierarchy/blocks.js';
import { blockKernel, type Coefficients, LONGEST_ROW, rowLayout, SEGMENT_KINDS } from './block-kernel.js';
import { SEGMENT, TABLES } from './memory-map.js';
import type { KernelRuntime, KernelTables, Views } from './tables.js';

/** Members that are computed together share the loads of the tables. Their sums must fit x64's registers. */
export const MOST_WIDTH = 4;
/** What it costs to start a segment and a row, in terms. */
const SEGMENT_COST = 12;
const ROW_COST = 1;
const NANOSECONDS_PER_TERM = 0.4;

/** Rows of one kind. Row r is the entries from rows[2r] to rows[2r + 1] − 1 that have a coefficient of this kind. */
interface Segment {
  coefficients: Coefficients;
  terms: number;
  rows: number[];
}

export class BlockTables implements KernelTables {
  readonly end: number;
  readonly scratchBytes: number;
  readonly width: number;
  readonly edgeOperation: Uint32Array;
  readonly operationAddress: Uint32Array;
  readonly edgeWeight: Float64Array;
  readonly cost;
  readonly writeFields?: KernelTables['writeFields'];
  readonly #maps: BlockMap[];

  constructor({ nodes, nodeStart, maps, driveCount, edgeMap, edgeWeight }: BlockEquation, width: number) {
    this.width = width;
    this.edgeOperation = edgeMap;
    this.edgeWeight = edgeWeight;
    this.operationAddress = new Uint32Array(maps.length);
    this.cost = { operations: new Float64Array(maps.length), real: 0.5 };
    this.#maps = maps;
    // The tables start with the number 1 and the fields.
    let end = TABLES + 16 * (1 + driveCount);
    maps.forEach((map, index) => {
      const segments = segmentsOf(map);
      this.operationAddress[index] = end;
      this.cost.operations[index] = NANOSECONDS_PER_TERM * costOf(segments);
      for (const { coefficients, terms, rows } of segments)
        end += SEGMENT.bytes + (rows.length / 2) * rowLayout(coefficients, terms).bytes;
    });
    this.end = end;
    let largest = 0;
    for (let node = 0; node < nodes; node++) largest = Math.max(largest, nodeStart[node + 1] - nodeStart[node]);
    this.scratchBytes = 16 * width * largest;
    if (driveCount === 0) return;
    this.writeFields = ({ reals }, fields) => {
      for (let drive = 0; drive < driveCount; drive++) reals[TABLES / 8 + 1 + drive] = fields[drive] ?? 0;
    };
  }

  kernel(runtime: KernelRuntime) {
    const shape = { ...runtime, width: this.width, driven: this.writeFields !== undefined };
    return { key: JSON.stringify(shape), text: () => blockKernel(shape) };
  }

  write(views: Views): void {
    views.reals.fill(0, TABLES / 8, this.end / 8);
    views.reals[TABLES / 8] = 1;
    this.#maps.forEach((map, index) => {
      const segments = segmentsOf(map);
      let at = this.operationAddress[index];
      for (const segment of segments) {
        const end = this.#writeRows(views, at + SEGMENT.bytes, map, segment);
        const { coefficients, terms } = segment;
        views.words[(at + SEGMENT.kind) / 4] = SEGMENT_KINDS.findIndex(
          (kind) => kind.coefficients === coefficients && kind.terms === terms,
        );
        views.words[(at + SEGMENT.end) / 4] = end;
        views.words[(at + SEGMENT.more) / 4] = segment === segments.at(-1) ? 0 : 1;
        views.words[(at + SEGMENT.factor) / 4] = TABLES + 8 * (1 + (map.drive ?? -1));
        at = end;
      }
    });
  }

  /** A row that is too short keeps coefficients of zero. Returns where the rows end. */
  #writeRows({ words, reals }: Views, start: number, map: BlockMap, { coefficients, terms, rows }: Segment): number {
    const { termBytes, target, bytes } = rowLayout(coefficients, terms);
    const elementBytes = 16 * this.width;
    let at = start;
    for (let row = 0; row < rows.length; row += 2, at += bytes) {
      words[(at + target) / 4] = elementBytes * (map.target[rows[row]] ?? 0);
      for (let k = rows[row], term = 0; k < rows[row + 1]; k++) {
        if (!hasPart(map, k, coefficients)) continue;
        const sign = map.conjugate?.[k] ? -1 : 1;
        const [a, b] = [(at + termBytes * term) / 8, (at + termBytes * (term + 1)) / 8 - 2];
        if (coefficients !== 'imaginary') {
          reals[a] = map.re[k];
          reals[a + 1] = sign * map.re[k];
        }
        if (coefficients !== 'real') {
          reals[b] = map.im[k];
          reals[b + 1] = -sign * map.im[k];
        }
        words[(at + target) / 4 + ++term] = elementBytes * map.source[k];
      }
    }
    return at;
  }
}

function hasPart({ re, im }: BlockMap, k: number, coefficients: Coefficients): boolean {
  return coefficients === 'complex' || (coefficients === 'real' ? re : im)[k] !== 0;
}

/** The real and imaginary parts apart, or both together, whichever is cheaper. A map of zeros gets one row of them. */
function segmentsOf(map: BlockMap): Segment[] {
  const [real, imaginary] = [segmentsWith(map, 'real'), segmentsWith(map, 'imaginary')];
  const apart = [...real, ...imaginary];
  if (apart.length === 0) return [{ coefficients: 'real', terms: 1, rows: [0, 0] }];
  if (real.length === 0 || imaginary.length === 0) return apart;
  const together = segmentsWith(map, 'complex');
  return costOf(together) < costOf(apart) ? together : apart;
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
