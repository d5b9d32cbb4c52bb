import { InputError } from '../../errors.js';
import type { Grid } from './grid.js';
import type { Tally } from './tally.js';

export const MAX_SHARDS = 100_000;

/** One of `count` independent parts of a sweep or ensemble. `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** The samples `from` up to but without `to`. */
export interface Span {
  from: number;
  to: number;
}

/** What some samples of one point came to. */
export interface ShardPart extends Span {
  point: number;
  tally: Tally;
}

/** Reads `3/8`. */
export function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  return checkShard({ index, count }, text);
}

export function checkShard(shard: Shard, text = `${shard.index}/${shard.count}`): Shard {
  const { index, count } = shard;
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count && count <= MAX_SHARDS) {
    return shard;
  }
  throw new InputError(
    '--shard',
    `"${text}" is not a shard`,
    `Write i/n, with i from 1 to n and n up to ${MAX_SHARDS}`,
  );
}

/**
 * Samples are always combined up the same binary tree, so the rounding does not depend on who computed which, and only
 * one branch of the tree is ever held.
 */
export function halves({ from, to }: Span): [Span, Span] {
  const middle = Math.ceil((from + to) / 2);
  return [
    { from, to: middle },
    { from: middle, to },
  ];
}

/** The largest subtrees that make up a shard's share of a point. */
export function spansOf({ points, samples }: Grid, point: number, { index, count }: Shard): Span[] {
  // Cost varies smoothly along an axis, so points are dealt out in turn.
  if (samples === 1) return point % count === index - 1 ? [{ from: 0, to: 1 }] : [];
  // Equal slices of the runs in the order [sample][point].
  const edge = (shard: number) => Math.ceil((Math.ceil((shard * samples * points) / count) - point) / points);
  const [first, last] = [edge(index - 1), edge(index)];
  const cover = (span: Span): Span[] => {
    if (span.to <= first || span.from >= last) return [];
    return span.from >= first && span.to <= last ? [span] : halves(span).flatMap(cover);
  };
  return first < last ? cover({ from: 0, to: samples }) : [];
}
