import { range } from 'd3-array';
import type { ColourMap, Figure } from '../view.js';
import { extentOf, type Ruler, rulerFor } from './axis.js';
import { bitmapUrl } from './bitmap.js';
import type { Frame } from './curves.js';
import { element, pixels, shortened, text, textWidth } from './markup.js';
import { gradient, type Theme } from './theme.js';

/** A map's colours: the ruler of its values, cut into bands of one colour each. */
export interface ColourScale {
  ruler: Ruler;
  colours: string[];
  /** The band of a value. One beyond the scale takes the nearest. */
  bandOf(value: number): number;
}

/** Odd, so that a diverging scale has one band about zero. Contours then lie at 5%, 15%, … of the largest value. */
const BANDS = { cells: 127, contours: 21 };
/** An automatic logarithmic scale spans no more, or rounding errors would take most of its colours. */
const MOST_DECADES = 6;
const BAR = { gap: 10, width: 10, tick: 3, label: 6, title: 19 };
const FONT = { tick: 11.5, title: 12.5 };

function* valuesInView({ x, y, values }: ColourMap, figure: Figure) {
  const within = (value: number, [from, to] = [-Infinity, Infinity]) => value >= from && value <= to;
  const rows = range(y.length).filter((j) => within(y[j], figure.y.range));
  for (let i = 0; i < x.length; i++) if (within(x[i], figure.x.range)) for (const j of rows) yield values[i][j];
}

export function colourScaleOf(map: ColourMap, figure: Figure, theme: Theme): ColourScale {
  const { least, most } = extentOf(valuesInView(map, figure), map.scale.log);
  const reach = least > most ? 1 : Math.max(-least, most) || 1;
  const extent = map.diverging
    ? { least: -reach, most: reach }
    : { least: map.scale.log ? Math.max(least, most / 10 ** MOST_DECADES) : least, most };
  const ruler = rulerFor(map.scale, { ...extent, whole: false }, 5, 0);
  const count = BANDS[map.style ?? 'cells'];
  const colourAt = gradient(map.diverging ? theme.diverging : theme.sequential);
  // Zero keeps the paper's colour, also in a range that does not have it in the middle.
  const furthest = Math.max(-ruler.valueAt(0), ruler.valueAt(1));
  const shadeAt = (place: number) => (map.diverging ? (1 + ruler.valueAt(place) / furthest) / 2 : place);
  return {
    ruler,
    colours: range(count).map((band) => colourAt(shadeAt(band / (count - 1)))),
    bandOf: (value) => Math.max(0, Math.min(count - 1, Math.floor(count * ruler.place(value)) || 0)),
  };
}

export function drawBitmap(href: string, { left, top, width, height }: Omit<Frame, 'x' | 'y'>): string {
  return element('image', { x: left, y: top, width, height, preserveAspectRatio: 'none', 'xlink:href': href });
}

/** The room that the colour bar takes beside the frame. */
export function colourBarWidth({ ruler }: ColourScale): number {
  // Room for a signed decimal is always left, so that maps side by side have one size.
  const labels = Math.max(textWidth('−0.5', FONT.tick), ...ruler.ticks.map(({ label }) => textWidth(label, FONT.tick)));
  return BAR.gap + BAR.width + BAR.label + labels + BAR.title;
}

export function drawColourBar(scale: ColourScale, frame: Frame, theme: Theme): string {
  const { ruler, colours } = scale;
  const { top, height } = frame;
  const left = frame.left + frame.width + BAR.gap;
  const right = left + BAR.width;
  const up = (value: number) => pixels(top + height * (1 - ruler.place(value)));
  const rows = Math.max(1, Math.round(2 * height));
  const bands = Uint8Array.from(range(rows), (row) => colours.length * (1 - (row + 0.5) / rows));
  const ticks = ruler.ticks.map(({ value }) => `M${right} ${up(value)}h${BAR.tick}`);
  const outline = `M${left} ${top}H${right}v${height}H${left}Z`;
  const titleAt = frame.left + frame.width + colourBarWidth(scale) - 4;
  return [
    drawBitmap(bitmapUrl(bands, 1, colours), { left, top, width: BAR.width, height }),
    element('path', { d: outline + ticks.join(''), stroke: theme.faint, fill: 'none' }),
    ...ruler.ticks.map(({ value, label }) => text(label, FONT.tick, { x: right + BAR.label, y: up(value) + 4 })),
    text(shortened(ruler.title, FONT.title, height + 40), FONT.title, {
      transform: `translate(${pixels(titleAt)} ${pixels(top + height / 2)}) rotate(-90)`,
      'text-anchor': 'middle',
    }),
  ].join('');
}
