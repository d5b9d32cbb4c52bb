import type { LineStyle, Series } from '../view.js';
import type { Ruler } from './axis.js';
import { element, pixels } from './markup.js';

/** The plotting area, in pixels, with its axes. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x: Ruler;
  y: Ruler;
}

/** A place in the frame: (0, 0) is its lower left corner and (1, 1) its upper right. */
type Point = [x: number, y: number];

const DASHES: Record<LineStyle, string | undefined> = {
  line: undefined,
  dashed: '6 4',
  dotted: '0.1 3.6',
  'dash-dotted': '8 4 0.1 4',
  points: undefined,
  bars: undefined,
};
const WIDTHS: Partial<Record<LineStyle, number>> = { dotted: 2, points: 5.6, bars: 8 };
const WIDEST_BAR = 48;
const COLUMNS_PER_PIXEL = 2;
const EDGE = 1e-9;

/** `weight` multiplies the line's width. */
export function strokeOf(style: LineStyle, colour: string, weight = 1) {
  return {
    fill: 'none',
    stroke: colour,
    'stroke-width': weight * (WIDTHS[style] ?? 1.6),
    'stroke-dasharray': DASHES[style],
    'stroke-linecap': style === 'dashed' || style === 'bars' ? 'butt' : 'round',
    'stroke-linejoin': 'round',
  };
}

const isInside = (place: number) => place >= -EDGE && place <= 1 + EDGE;
const clamped = (place: number) => Math.min(1, Math.max(0, place));

function written({ left, top, width, height }: Frame, [x, y]: Point): string {
  return `${pixels(left + x * width)} ${pixels(top + (1 - y) * height)}`;
}

/** A change of sign that leaves the frame, and towards which the curve grows from both sides, is a pole. */
function passesPole({ y }: Series, k: number, ruler: Ruler): boolean {
  const [before, from, to, after] = [y[k - 2] ?? 0, y[k - 1] ?? 0, y[k] ?? 0, y[k + 1] ?? 0];
  if (from * to >= 0 || (isInside(ruler.place(from)) && isInside(ruler.place(to)))) return false;
  return Math.abs(from) > Math.abs(before) && Math.abs(to) > Math.abs(after);
}

/** The unbroken stretches of a series, as lists of indices. */
function stretchesOf(series: Series, frame: Frame): number[][] {
  const stretches: number[][] = [[]];
  series.y.forEach((value, k) => {
    const shown = value !== null && Number.isFinite(frame.x.place(series.x[k]) + frame.y.place(value));
    if (!shown || (k > 0 && passesPole(series, k, frame.y))) stretches.push([]);
    if (shown) stretches[stretches.length - 1].push(k);
  });
  return stretches.filter((stretch) => stretch.length > 0);
}

/** Of the points in each narrow column, the first, lowest, highest and last: they draw the same picture as all. */
function thinned(points: Point[], { width }: Frame): Point[] {
  const columnOf = (k: number) => Math.floor(points[k][0] * width * COLUMNS_PER_PIXEL);
  const kept: Point[] = [];
  for (let first = 0, last = 0; first < points.length; first = ++last) {
    let [lowest, highest] = [first, first];
    while (last + 1 < points.length && columnOf(last + 1) === columnOf(first)) {
      last++;
      if (points[last][1] < points[lowest][1]) lowest = last;
      if (points[last][1] > points[highest][1]) highest = last;
    }
    for (const k of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), last])) kept.push(points[k]);
  }
  return kept;
}

/** The part of a segment that lies in the frame (Liang and Barsky 1984). */
function clipped(from: Point, to: Point): [Point, Point] | undefined {
  let [enter, leave] = [0, 1];
  for (const axis of [0, 1]) {
    const change = to[axis] - from[axis];
    if (change === 0 && !isInside(from[axis])) return undefined;
    if (change === 0) continue;
    const crossings = [(-EDGE - from[axis]) / change, (1 + EDGE - from[axis]) / change];
    enter = Math.max(enter, Math.min(...crossings));
    leave = Math.min(leave, Math.max(...crossings));
  }
  const at = (share: number) => [0, 1].map((axis) => clamped((1 - share) * from[axis] + share * to[axis])) as Point;
  return enter <= leave ? [at(enter), at(leave)] : undefined;
}

function linePath(points: Point[], frame: Frame): string {
  let [path, pen] = ['', ''];
  for (let k = 1; k < points.length; k++) {
    const [from, to] = clipped(points[k - 1], points[k])?.map((point) => written(frame, point)) ?? [];
    if (!from) continue;
    path += `${from === pen ? '' : `M${from}`}L${to}`;
    pen = to;
  }
  return path;
}

/** Round caps make a dot of a line with no length. One in each pixel is enough. */
function dotsPath(points: Point[], frame: Frame): string {
  const pixelOf = ([x, y]: Point) => `${Math.round(x * frame.width)} ${Math.round(y * frame.height)}`;
  const dots = new Map(points.filter((point) => point.every(isInside)).map((point) => [pixelOf(point), point]));
  return [...dots.values()].map((point) => `M${written(frame, point)}h0.01`).join('');
}

function pathOf(d: string, attributes: Record<string, string | number | undefined>): string {
  return d && element('path', { d, ...attributes });
}

/** One standard error to each side: a band about a line, and bars on points. */
export function drawErrors(series: Series, frame: Frame, colour: string): string {
  const { x, y, error, style } = series;
  if (!error) return '';
  const edge = (k: number, sign: number): Point => [
    clamped(frame.x.place(x[k])),
    clamped(frame.y.place((y[k] as number) + sign * (error[k] || 0)) || 0),
  ];
  const stretches = stretchesOf(series, frame).map((all) => all.filter((k) => isInside(frame.x.place(x[k]))));
  const hasBars = (stretch: number[]) => style === 'points' || style === 'bars' || stretch.length < 2;
  const bar = (k: number) => `M${written(frame, edge(k, -1))}L${written(frame, edge(k, 1))}`;
  const band = (stretch: number[]) => {
    const [upper, lower] = [1, -1].map((sign) =>
      thinned(
        stretch.map((k) => edge(k, sign)),
        frame,
      ),
    );
    return `M${[...upper, ...lower.reverse()].map((point) => written(frame, point)).join('L')}Z`;
  };
  const bands = stretches.filter((stretch) => !hasBars(stretch)).map(band);
  const bars = new Set(stretches.filter(hasBars).flat().map(bar));
  return pathOf(bands.join(''), { fill: colour, 'fill-opacity': 0.2 }) + pathOf([...bars].join(''), { stroke: colour });
}

/** Bars rise from zero, and stand at whole numbers. Those of several series show through each other. */
function drawBars(tops: Point[], frame: Frame, colour: string): string {
  const base = clamped(frame.y.place(0) || 0);
  const bars = tops
    .filter(([x]) => isInside(x))
    .map(([x, y]) => `M${written(frame, [x, base])}L${written(frame, [x, clamped(y)])}`);
  const width = Math.min(WIDEST_BAR, (0.7 * frame.width) / (frame.x.valueAt(1) - frame.x.valueAt(0)));
  return pathOf(bars.join(''), { ...strokeOf('bars', colour), 'stroke-width': width, 'stroke-opacity': 0.75 });
}

export function drawCurve(series: Series, frame: Frame, colour: string, weight = 1): string {
  const { x, y, style = 'line' } = series;
  const stretches = stretchesOf(series, frame).map((stretch) =>
    stretch.map((k): Point => [frame.x.place(x[k]), frame.y.place(y[k] as number)]),
  );
  if (style === 'bars') return drawBars(stretches.flat(), frame, colour);
  const isDotted = (points: Point[]) => style === 'points' || points.length === 1;
  const lines = stretches
    .filter((points) => !isDotted(points))
    .map((points) => linePath(thinned(points, frame), frame));
  return (
    pathOf(lines.join(''), strokeOf(style, colour, weight)) +
    pathOf(dotsPath(stretches.filter(isDotted).flat(), frame), strokeOf('points', colour))
  );
}
