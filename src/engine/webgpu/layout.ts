import { TooLargeError } from '../../errors.js';
import { type AnyEquation, nodeOffset, probedSize } from '../../hierarchy/blocks.js';
import { type Batch, REGISTERS } from '../backend.js';
import { describeBytes } from '../footprint.js';
import type { NodeRange } from '../gpu/links.js';
import type { StageKernel } from './stages/kernel.js';

/** Gathered on the device between two read-backs: so many records, or so many reals. */
const GATHERED = { records: 1024, reals: 2 ** 20 };
/** The most of a register that is read or written at once. */
const TRANSFER_BYTES = 2 ** 25;

/** These nodes of every member. */
export interface PieceLayout extends NodeRange {
  /** The reals that they take up in a member's state on the host. */
  firstReal: number;
  reals: number;
  /** Reals that one member takes up in a register, with padding. */
  stride: number;
  /** For one member. */
  threads: number;
  offsets: [number, number];
  graphBytes: number;
}

/** How a batch is divided among buffers, none larger than a binding. */
export interface Layout {
  members: number;
  pieces: PieceLayout[];
  /** Reals in one record. */
  recordSize: number;
  /** Of the buffer through which all reads, writes and records pass. */
  readingsBytes: number;
  /** Nearly all that will be allocated. */
  totalBytes: number;
}

export function planLayout(equation: AnyEquation, kernel: StageKernel, batch: Batch, bindingBytes: number): Layout {
  const { members } = batch;
  const { lanes, tileSize, places } = kernel.packing;
  const all = { first: 0, count: equation.nodes };
  const refuse = (bytes: number): never => {
    throw new TooLargeError(
      'system',
      `it needs a GPU buffer of ${describeBytes(bytes)}, and this device allows ${describeBytes(bindingBytes)}`,
      'Use the cpu backend, or a smaller system',
    );
  };
  const split = ({ first, count }: NodeRange): PieceLayout[] => {
    const firstReal = nodeOffset(equation, first);
    const reals = nodeOffset(equation, first + count) - firstReal;
    const stride = tileSize * Math.ceil(reals / (lanes * places.length));
    const { rows, links } = kernel.graphWords({ first, count }, all);
    const largest = 4 * Math.max(members * stride, rows, links);
    if (largest <= bindingBytes) {
      const threads = kernel.threads({ first, count });
      const offsets = kernel.offsets?.({ first, count }) ?? [0, 0];
      return [{ first, count, firstReal, reals, stride, threads, offsets, graphBytes: 4 * (rows + links) }];
    }
    if (count === 1) refuse(largest);
    const each = Math.ceil(count / Math.ceil(largest / bindingBytes));
    return Array.from({ length: Math.ceil(count / each) }, (_, k) =>
      split({ first: first + k * each, count: Math.min(each, count - k * each) }),
    ).flat();
  };

  const probed = probedSize(equation, batch.probes);
  const recordSize = members * probed;
  const undivided = Math.max(4 * recordSize, 8 * probed, kernel.entries.byteLength, kernel.matrices.byteLength);
  if (undivided > bindingBytes) refuse(undivided);
  const pieces = split(all);
  const gathered = Math.min(GATHERED.records * (recordSize + 1), GATHERED.reals);
  const wanted = 4 * Math.max(gathered, ...pieces.map(({ reals }) => reals));
  const readingsBytes = 4 * Math.max(recordSize, Math.floor(Math.min(wanted, TRANSFER_BYTES, bindingBytes) / 4));
  const totalBytes = pieces.reduce(
    (bytes, { stride, graphBytes }) => bytes + 4 * REGISTERS * members * stride + graphBytes,
    kernel.entries.byteLength + kernel.matrices.byteLength + 3 * readingsBytes,
  );
  return { members, pieces, recordSize, readingsBytes, totalBytes };
}
