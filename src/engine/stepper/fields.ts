// What a stepper must know of the driving fields: where they jump or vanish, and how long a step sees all they do.
import { rowSumNorm } from '../../math/complex-matrix.js';
import { NODES, seriesThrough, sumAt, TERMS } from '../../math/panel.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Drive } from '../../model/model.js';

/** A stretch of time within which no field is known to jump, kink, start or end. */
export interface Stretch {
  until: number;
  /** The drives that are not zero throughout. */
  active: Drive[];
  /** Every drive's field. At the two ends it is the limit from inside. */
  at(time: number): number[];
}

/** A field given as a function is looked at this many times in a run. A pulse that fits between two looks is missed. */
const LOOKS = 2 ** 16;
/** The nodes of a step follow a polynomial of this degree; a field's higher terms must be this small beside it. */
const VISIBLE_DEGREE = 7;
const HIDDEN_SHARE = 1e-3;
/** A feature of a field is ignored if it turns the state by less than this angle. */
const NEGLIGIBLE_ANGLE = 1e-11;

/** The stretch that starts at `time`. One without any field reaches to where the next field starts. */
export function stretchFrom(drives: Drive[], time: number): Stretch {
  const pieces = drives.map((drive) => pieceFrom(drive, time));
  return {
    until: pieces.reduce((first, { until }) => Math.min(first, until), Infinity),
    active: drives.filter((_, d) => pieces[d].field),
    at: (moment) => pieces.map(({ field }) => field?.(moment) ?? 0),
  };
}

/** Without a `field`, the drive is zero until then. */
function pieceFrom({ field, breaks, window }: Drive, time: number): { until: number; field?(time: number): number } {
  if (!breaks) {
    const [from, to] = window ?? [-Infinity, Infinity];
    return time < from ? { until: from } : time < to ? { until: to, field } : { until: Infinity };
  }
  for (let next = Math.max(1, firstAfter(breaks, time)); next < breaks.length; next++) {
    const [from, to] = [breaks[next - 1], breaks[next]];
    // Two points inside give the line, whichever value the field takes at a jump.
    const [early, late] = [field(0.75 * from + 0.25 * to), field(0.25 * from + 0.75 * to)];
    if (from === to || (early === 0 && late === 0)) continue;
    if (time < from) return { until: from };
    return { until: to, field: (moment) => early + (late - early) * ((2 * (moment - from)) / (to - from) - 0.5) };
  }
  return { until: Infinity };
}

function firstAfter(ascending: number[], value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A little after `time`, so that a jump at the very start of a step is behind it. */
export function justAfter(time: number, length: number): number {
  return time + 1e-14 * length + 2 * Number.EPSILON * time;
}

/** Whether a field of unknown shape is so smooth over a step that nothing hides between the step's nodes. */
export function isResolved({ operator, field }: Drive, time: number, length: number, span: number): boolean {
  const series = seriesThrough(NODES.map((node) => [field(time + node * length)]));
  const size = largestMagnitude(series.subarray(0, VISIBLE_DEGREE + 1));
  const negligible = Math.max(1e-13 * size, NEGLIGIBLE_ANGLE / (length * rowSumNorm(operator)));
  const hidden = largestMagnitude(series.subarray(VISIBLE_DEGREE + 1));
  if (hidden > Math.max(negligible, HIDDEN_SHARE * size)) return false;
  // A smooth field's series falls fast, and that of a jump or a kink does not.
  if (largestMagnitude(series.subarray(-2)) > Math.max(negligible, HIDDEN_SHARE * hidden)) return false;
  const looks = Math.ceil((LOOKS * length) / span);
  const inset = Math.min(0.25, (justAfter(time, length) - time) / length);
  for (let look = 0; look <= looks; look++) {
    const position = inset + ((1 - 2 * inset) * look) / looks;
    const miss = field(time + position * length) - sumAt(series, position);
    if (Math.abs(miss) > Math.max(negligible, HIDDEN_SHARE * hidden)) return false;
  }
  return true;
}

/** The part of the time from 0 to `span` outside which a field is zero. */
function windowWithin({ window: [from, to] = [0, Infinity] }: Drive, span: number): { from: number; length: number } {
  return { from: Math.max(0, from), length: Math.max(0, Math.min(span, to) - Math.max(0, from)) };
}

/** How much of the time from 0 to `span` some field is on, or more. */
export function drivenTime(drives: Drive[], span: number): number {
  return Math.min(
    span,
    drives.reduce((sum, drive) => sum + windowWithin(drive, span).length, 0),
  );
}

/** Roughly the angle through which the fields turn, and turn the state, from 0 to `span`. A break counts as a radian. */
export function fieldRadians(drives: Drive[], span: number): number {
  return drives.reduce((sum, drive) => {
    const { from, length } = windowWithin(drive, span);
    if (length === 0) return sum;
    const mean = NODES.reduce((total, node) => total + Math.abs(drive.field(from + node * length)), 0) / TERMS;
    return (
      sum + length * (drive.bandwidth + 2 * mean * rowSumNorm(drive.operator)) + firstAfter(drive.breaks ?? [], span)
    );
  }, 0);
}

/** The same drive on a clock that reads 0 at `start`. */
export function startingAt(drive: Drive, start: number): Drive {
  const { field, breaks, window } = drive;
  return {
    ...drive,
    field: (time) => field(start + time),
    breaks: breaks?.map((time) => time - start),
    window: window && [window[0] - start, window[1] - start],
  };
}
