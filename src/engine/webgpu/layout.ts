import { TooLargeError } from '../../errors.js';
import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { type Batch, REGISTERS } from '../backend.js';
import { describeBytes } from '../footprint.js';
import { linkCounts, type NodeRange, type Tables } from '../gpu/tables.js';

/** Readings gathered on the device between two read-backs. */
const READINGS_BYTES = 2 ** 22;
/** The most of a register that is read back at once. */
const TRANSFER_BYTES = 2 ** 25;

/** How a batch is divided among buffers, none larger than a binding. */
export interface Layout {
  members: number;
  nodeSize: number;
  /** Each piece holds these nodes of every member. */
  pieces: NodeRange[];
  /** Reals in one record. */
  recordSize: number;
  readingsBytes: number;
  transferBytes: number;
  /** Nearly all that will be allocated. */
  totalBytes: number;
}

export function planLayout(equation: Equation, tables: Tables, batch: Batch, bindingBytes: number): Layout {
  const { nodes, dimension } = equation;
  const { members } = batch;
  const size = nodeSize(equation);
  const counts = linkCounts(equation, tables);
  const mostLinks = counts.reduce((most, count) => Math.max(most, count), 0);
  const recordSize = members * batch.probes.length * size;
  const bytesPerNode = Math.max(4 * members * size, 8 * mostLinks, 4 * (dimension + 2));

  const undivided = Math.max(bytesPerNode, 4 * recordSize, 4 * tables.entries.length, tables.matrices.byteLength);
  if (undivided > bindingBytes) {
    throw new TooLargeError(
      'system',
      `it needs a GPU buffer of ${describeBytes(undivided)}, and this device allows ${describeBytes(bindingBytes)}`,
      'Use the cpu backend, or a smaller system',
    );
  }

  const perPiece = Math.ceil(nodes / Math.ceil(nodes / Math.floor(bindingBytes / bytesPerNode)));
  const pieces = Array.from({ length: Math.ceil(nodes / perPiece) }, (_, k) => ({
    first: k * perPiece,
    count: Math.min(perPiece, nodes - k * perPiece),
  }));
  const words = (bytes: number) => 4 * Math.floor(Math.min(bytes, bindingBytes) / 4);
  const readingsBytes = words(Math.max(4 * recordSize, Math.min(READINGS_BYTES, 4096 * (recordSize + 1))));
  const transferBytes = words(Math.max(readingsBytes, Math.min(TRANSFER_BYTES, 4 * perPiece * size)));
  const graphBytes = 8 * counts.reduce((total, count) => total + count, 0) + 4 * nodes * (dimension + 1);
  const stateBytes = 4 * REGISTERS * members * nodes * size;
  const totalBytes = stateBytes + graphBytes + 4 * tables.entries.length + readingsBytes + 2 * transferBytes;
  return { members, nodeSize: size, pieces, recordSize, readingsBytes, transferBytes, totalBytes };
}
