import { range } from 'd3-array';
import type { Figure, LineStyle, Series } from '../view.js';
import { extentOf, type Ruler, rulerFor } from './axis.js';
import { colourBarWidth, colourScaleOf, drawColourBar } from './colour-scale.js';
import { drawCurve, drawErrors, type Frame } from './curves.js';
import { markHidden, symbolsOf } from './hidden.js';
import { drawLegend } from './legend.js';
import { drawMap, spanOf } from './map.js';
import { element, escaped, pixels, shortened, text, textWidth, wrapped } from './markup.js';
import { palette, type Theme } from './theme.js';

export interface PanelOptions {
  width: number;
  height: number;
  theme: Theme;
  /** The least room for the title and the legend, which lines up the frames of a row. */
  head?: number;
}

/** One figure, drawn from (0, 0). */
export interface Panel {
  markup: string;
  frame: Frame;
  /** Of each series. */
  colours: string[];
}

const FONT = { title: 13.5, axis: 12.5, tick: 11.5, marker: 10.5 };
const PAD = 12;
const TITLE_LINE = 17;
/** One line of title and two of legend. */
const ROOM_FOR_HEAD = 66;
const BELOW_FRAME = 46;
const TICK = 4.5;

function* abscissae({ series, map, markers = [] }: Figure) {
  if (map) return yield* spanOf(map, 'x');
  for (const { x } of series) yield* x;
  if (series.length === 0) yield* markers.map(({ x }) => x);
}

/** The values that are in view, with their errors. */
function* ordinates({ series, map, x: axis }: Figure) {
  if (map) return yield* spanOf(map, 'y');
  const [from, to] = axis.range ?? [-Infinity, Infinity];
  for (const { x, y, error, style } of series) {
    if (style === 'bars') yield 0;
    for (let k = 0; k < y.length; k++) {
      const value = y[k];
      if (value === null || x[k] < from || x[k] > to || (axis.log && x[k] <= 0)) continue;
      yield value;
      if (error) yield* [value - error[k], value + error[k]];
    }
  }
}

function coloursOf(series: Series[], theme: Theme): string[] {
  const wanted = series.map(({ colour }, index) => colour ?? index);
  const used = [...new Set(wanted)].sort((a, b) => a - b);
  // An index keeps its own colour where it can, so that a site looks the same in every figure.
  if (used.every((index) => index in theme.colours)) return wanted.map((index) => theme.colours[index]);
  const colourOf = palette(theme, used.length);
  return wanted.map((index) => colourOf(used.indexOf(index)));
}

/** Every tick, or every second or third, as their labels have room. */
function uncrowded(ticks: Ruler['ticks'], width: number): Ruler['ticks'] {
  const widest = Math.max(...ticks.map(({ label }) => textWidth(label, FONT.tick)));
  const stride = Math.ceil((widest * ticks.length) / width);
  return ticks.filter((_, k) => k % stride === 0);
}

function drawAxes({ left, top, width, height, x, y }: Frame, theme: Theme, hasGrid: boolean): string {
  const bottom = top + height;
  const across = (value: number) => pixels(left + x.place(value) * width);
  const up = (value: number) => pixels(bottom - y.place(value) * height);
  const grid = [
    ...x.ticks.map(({ value }) => `M${across(value)} ${top}V${bottom}`),
    ...y.ticks.map(({ value }) => `M${left} ${up(value)}h${width}`),
  ];
  const ticks = [
    ...x.ticks.map(({ value }) => `M${across(value)} ${bottom}v${TICK}`),
    ...y.ticks.map(({ value }) => `M${left} ${up(value)}h${-TICK}`),
    ...x.minorTicks.map((value) => `M${across(value)} ${bottom}v${TICK / 2}`),
    ...y.minorTicks.map((value) => `M${left} ${up(value)}h${-TICK / 2}`),
  ];
  const centred = { 'text-anchor': 'middle' };
  return [
    hasGrid ? element('path', { d: grid.join(''), stroke: theme.grid, fill: 'none' }) : '',
    element('path', { d: `M${left} ${top}V${bottom}h${width}${ticks.join('')}`, stroke: theme.faint, fill: 'none' }),
    ...uncrowded(x.ticks, width).map(({ value, label }) =>
      text(label, FONT.tick, { x: across(value), y: bottom + 18, ...centred }),
    ),
    ...y.ticks.map(({ value, label }) =>
      text(label, FONT.tick, { x: left - 8, y: up(value) + 4, 'text-anchor': 'end' }),
    ),
    text(shortened(x.title, FONT.axis, width), FONT.axis, { x: left + width / 2, y: bottom + 37, ...centred }),
    text(shortened(y.title, FONT.axis, height + BELOW_FRAME), FONT.axis, {
      transform: `translate(${PAD + 9} ${pixels(top + height / 2)}) rotate(-90)`,
      ...centred,
    }),
  ].join('');
}

/** Labels take the highest of a few rows that is free. A repeated label is written once. */
function drawMarkers({ markers = [] }: Figure, { left, top, width, height, x }: Frame, theme: Theme): string {
  const rows: [from: number, to: number][][] = [[], [], []];
  const named = new Set<string>();
  const lines = new Set<string>();
  const labels = markers.map((marker) => {
    const at = left + x.place(marker.x) * width;
    if (!(at >= left && at <= left + width)) return '';
    lines.add(`M${pixels(at)} ${top}v${height}`);
    const label = shortened(marker.label, FONT.marker, width / 2 - 4);
    const length = textWidth(label, FONT.marker) + 4;
    const flipped = at + length > left + width;
    const [from, to] = flipped ? [at - length, at] : [at, at + length];
    const row = rows.findIndex((taken) => taken.every(([start, end]) => to < start || from > end));
    if (row < 0 || named.has(label)) return '';
    named.add(label);
    rows[row].push([from, to]);
    const place = { x: flipped ? at - 4 : at + 4, y: top + 11 + 13 * row, 'text-anchor': flipped ? 'end' : 'start' };
    const halo = { stroke: theme.paper, 'stroke-width': 3, 'stroke-linejoin': 'round', 'aria-hidden': 'true' };
    return text(label, FONT.marker, { ...place, ...halo }) + text(label, FONT.marker, { ...place, fill: theme.faint });
  });
  if (lines.size === 0) return '';
  return element('path', { d: [...lines].join(''), stroke: theme.faint, 'stroke-dasharray': '2 3' }) + labels.join('');
}

/** The title, in two lines if need be, and the legend under it. */
function headOf(
  figure: Figure,
  colours: string[],
  { width, theme }: PanelOptions,
  symbols: (number | undefined)[] = [],
) {
  const { series, keys = [], y } = figure;
  const room = width - 2 * PAD;
  const [first, ...rest] = wrapped(figure.title, FONT.title, room);
  const lines = [first, shortened(rest.join(' '), FONT.title, room)].filter(Boolean);
  const top = PAD + TITLE_LINE * lines.length + 3;
  const speaksForItself = series.length === 1 && series[0].label === y.label;
  const entries = series.map(({ label, style = 'line' }, k) => ({
    label,
    style,
    colour: colours[k],
    symbol: symbols[k],
  }));
  const symbolOf = (style: LineStyle) =>
    entries.find((entry) => !entry.label && entry.style === style && entry.symbol !== undefined)?.symbol;
  const legend = drawLegend(
    speaksForItself ? [] : entries.filter(({ label }) => label),
    keys.map((key) => ({ ...key, colour: theme.faint, symbol: symbolOf(key.style) })),
    { left: PAD, top, width: room },
    theme,
  );
  const title = lines.map((line, k) => text(line, FONT.title, { x: PAD, y: 23 + k * TITLE_LINE, 'font-weight': 600 }));
  return { markup: title.join('') + legend.markup, height: top + legend.height };
}

/** The figures in rows of `columns`. A row grows where a long legend would squeeze its curves. */
export function inRows(figures: Figure[], columns: number, options: PanelOptions) {
  const { height, theme } = options;
  return range(0, figures.length, columns).map((first) => {
    const row = figures.slice(first, first + columns);
    const heads = row.map((figure) => headOf(figure, coloursOf(figure.series, theme), options).height);
    return {
      figures: row,
      options: {
        ...options,
        head: Math.max(...heads),
        height: height + Math.max(...heads, ROOM_FOR_HEAD) - ROOM_FOR_HEAD,
      },
    };
  });
}

export function drawPanel(figure: Figure, options: PanelOptions): Panel {
  const { width, height, theme } = options;
  const { series, map } = figure;
  const colours = coloursOf(series, theme);
  const top = Math.max(options.head ?? 0, headOf(figure, colours, options).height) + 8.5;
  const freeHeight = Math.round(height - top - BELOW_FRAME);
  const heights = { ...extentOf(ordinates(figure), figure.y.log), whole: map?.y.every(Number.isInteger) ?? false };
  const squareTicks = map?.diagonal ? 4 : undefined;
  const y = rulerFor(figure.y, heights, squareTicks ?? Math.max(3, Math.round(freeHeight / 50)), map ? 0 : 0.04);
  const left = Math.round(PAD + 26 + Math.max(14, ...y.ticks.map(({ label }) => textWidth(label, FONT.tick)))) + 0.5;
  const scale = map && colourScaleOf(map, figure, theme);
  const freeWidth = Math.round(width - left - PAD - (scale ? colourBarWidth(scale) : 10));
  const side = Math.min(freeWidth, freeHeight);
  const [frameWidth, frameHeight] = map?.diagonal ? [side, side] : [freeWidth, freeHeight];
  const isSparse = series.some(({ style }) => style === 'points') && series.every(({ x }) => x.length < 50);
  const x = rulerFor(
    figure.x,
    { ...extentOf(abscissae(figure), figure.x.log), ...(map && { whole: map.x.every(Number.isInteger) }) },
    squareTicks ?? figure.x.names?.length ?? Math.max(frameWidth < 260 ? 3 : 4, Math.round(frameWidth / 90)),
    isSparse && !map ? 0.05 : 0,
  );
  const frame = { left, top, width: frameWidth, height: frameHeight, x, y };
  const middle = { x: left + frameWidth / 2, y: top + frameHeight / 2, 'text-anchor': 'middle', fill: theme.faint };
  const symbols = symbolsOf(series, colours, frame);
  const content = [
    element('desc', {}, escaped(`${figure.title}: ${y.title} against ${x.title}`)),
    headOf(figure, colours, options, symbols).markup,
    map && scale ? drawMap(map, scale, frame, theme) + drawColourBar(scale, frame, theme) : '',
    drawAxes(frame, theme, !map),
    ...series.map((one, k) => drawErrors(one, frame, colours[k])),
    ...series.map((one, k) => drawCurve(one, frame, colours[k])),
    markHidden(series, symbols, colours, frame, theme),
    drawMarkers(figure, frame, theme),
    heights.least > heights.most && series.length > 0 ? text('no values to draw', FONT.axis, middle) : '',
  ];
  return { markup: content.join('\n'), frame, colours };
}
