import type { Piece } from './piece.js';
import type { Placement } from './placement.js';

/** Shorter runs are quicker to copy one real at a time. */
const BULK_REALS = 128;

/** The states of a batch, which lie in pieces, in the order of their places, with `width` members interleaved. */
export class Registers {
  readonly #placement: Placement;
  readonly #width: number;
  /** For each tile, the pieces that hold it, by ascending place. */
  readonly #byTile: Piece[][] = [];

  constructor(pieces: Piece[], placement: Placement, width: number) {
    this.#placement = placement;
    this.#width = width;
    for (const piece of pieces) {
      const { firstTile, tiles } = piece.share;
      for (let tile = firstTile; tile < firstTile + tiles; tile++)
        this.#byTile[tile] = [...(this.#byTile[tile] ?? []), piece];
    }
  }

  clear(register: number, member: number): void {
    const [width, tile] = [this.#width, Math.floor(member / this.#width)];
    for (const piece of this.#byTile[tile]) {
      const [start, end] = [piece.tileAt(register, tile), piece.tileAt(register, tile + 1)];
      const { reals } = piece.views;
      if (width === 1) reals.fill(0, start, end);
      else for (let at = start + 2 * (member % width); at < end; at += 2 * width) reals[at] = reals[at + 1] = 0;
    }
  }

  /** Copies between `values`, from index `at` on, and `count` reals of a member's state from `first` on. */
  copy(
    direction: 'read' | 'write',
    register: number,
    member: number,
    first: number,
    count: number,
    values: Float64Array,
    at = 0,
  ): void {
    const [width, tile] = [this.#width, Math.floor(member / this.#width)];
    const lane = 2 * (member % width);
    const copyWithin = (piece: Piece, offset: number, index: number, length: number) => {
      const { reals } = piece.views;
      const start = piece.tileAt(register, tile) + lane;
      if (width === 1) {
        if (direction === 'read') copyReals(reals, start + offset, values, at + index, length);
        else copyReals(values, at + index, reals, start + offset, length);
        return;
      }
      for (let k = offset, listed = at + index; k < offset + length; k++, listed++) {
        const stored = start + (k & ~1) * width + (k & 1);
        if (direction === 'read') values[listed] = reals[stored];
        else reals[stored] = values[listed];
      }
    };
    this.#placement.forRuns(first, count, (stored, index, length) =>
      this.#forPieces(tile, stored, index, length, copyWithin),
    );
  }

  /** Cuts a run of stored reals where one piece ends and the next begins. */
  #forPieces(
    tile: number,
    stored: number,
    index: number,
    length: number,
    visit: (piece: Piece, offset: number, index: number, length: number) => void,
  ): void {
    for (const piece of this.#byTile[tile]) {
      const from = Math.max(stored, piece.firstReal);
      const to = Math.min(stored + length, piece.endReal);
      if (from < to) visit(piece, from - piece.firstReal, index + from - stored, to - from);
    }
  }
}

function copyReals(source: Float64Array, from: number, target: Float64Array, to: number, length: number): void {
  if (length >= BULK_REALS) target.set(source.subarray(from, from + length), to);
  else for (let k = 0; k < length; k++) target[to + k] = source[from + k];
}
