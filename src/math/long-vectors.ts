// Products of many long vectors. They are copied into a matrix memory a piece at a time, which keeps the work in the cache.
import { workspace } from './matrix-memory.js';

/** Reals in a piece. It is no power of two, which would send all pieces to the same lines of the cache. */
const PIECE = 252;

/** Copies the piece of each vector from `start` into the first rows of the memory, and returns its length. */
function copyPieces(reals: Float64Array, vectors: Float64Array[], start: number): number {
  const length = Math.min(PIECE, vectors[0].length - start);
  for (const [row, vector] of vectors.entries()) reals.set(vector.subarray(start, start + length), row * PIECE);
  return length;
}

/** The matrix of lefts[i] · rights[j], row-major. */
export function innerProducts(lefts: Float64Array[], rights: Float64Array[]): Float64Array {
  const [rows, columns] = [lefts.length, rights.length];
  const [turned, sums] = [rows * PIECE, (rows + columns) * PIECE];
  const memory = workspace(sums + rows * columns);
  const reals = memory.reals.fill(0, sums, sums + rows * columns);
  for (let start = 0; start < lefts[0].length; start += PIECE) {
    const length = copyPieces(reals, lefts, start);
    for (let column = 0; column < columns; column++) {
      const vector = rights[column];
      for (let k = 0, at = turned + column; k < length; k++, at += columns) reals[at] = vector[start + k];
    }
    memory.addProduct([sums, columns], [0, PIECE], [turned, columns], rows, length, columns);
  }
  return reals.slice(sums, sums + rows * columns);
}

/** Σ_j row[j] · vectors[j] for each row of weights. */
export function combinations(weights: Float64Array[], vectors: Float64Array[]): Float64Array[] {
  const combined = weights.map(() => new Float64Array(vectors[0].length));
  const [rows, count] = [weights.length, vectors.length];
  const [sums, factors] = [count * PIECE, (count + rows) * PIECE];
  const memory = workspace(factors + rows * count);
  const { reals } = memory;
  for (const [row, own] of weights.entries()) reals.set(own, factors + row * count);
  for (let start = 0; rows > 0 && start < vectors[0].length; start += PIECE) {
    const length = copyPieces(reals, vectors, start);
    reals.fill(0, sums, factors);
    memory.addProduct([sums, PIECE], [factors, count], [0, PIECE], rows, count, length);
    for (const [row, sum] of combined.entries()) {
      sum.set(reals.subarray(sums + row * PIECE, sums + row * PIECE + length), start);
    }
  }
  return combined;
}
