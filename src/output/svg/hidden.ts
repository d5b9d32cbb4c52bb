// A curve that others cover is marked along its length with an open symbol, which its entry in the legend has too.
import { bisectRight, range } from 'd3-array';
import type { Series } from '../view.js';
import type { Frame } from './curves.js';
import { element, pixels } from './markup.js';
import type { Theme } from './theme.js';

/** Paths about (0, 0): a circle, a square, two triangles, a diamond and a cross. */
const SYMBOLS = [
  'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0Z',
  'm-2.7-2.7h5.4v5.4h-5.4Z',
  'm0-3.7l3.4 6h-6.8Z',
  'm0-3.7l3.7 3.7l-3.7 3.7l-3.7-3.7Z',
  'm0 3.7l3.4-6h-6.8Z',
  'm-3-3l6 6m0-6l-6 6',
];
/** More curves than this are a family, of which no single one is followed. */
const MOST_CURVES = 16;
const SAMPLES = 96;
/** Pixels between two lines that look like one. */
const TOUCHING = 1.3;
/** Of a curve's length. */
const HIDDEN_SHARE = 0.6;
const PIXELS_PER_SYMBOL = 75;

/** A series' height in the frame, from 0 to 1, at a share of the width. NaN where it is not drawn. */
function heightOf({ x, y, style }: Series, frame: Frame, share: number): number {
  const next = bisectRight(x, frame.x.valueAt(share));
  const [from, to] = [y[next - 1], y[next]];
  if (style === 'points' || style === 'bars' || typeof from !== 'number' || typeof to !== 'number') return Number.NaN;
  const [left, right] = [frame.x.place(x[next - 1]), frame.x.place(x[next])];
  const along = (share - left) / (right - left);
  const height = (1 - along) * frame.y.place(from) + along * frame.y.place(to);
  return height >= 0 && height <= 1 ? height : Number.NaN;
}

/** For each series, the index of its symbol if it is hidden. Unnamed curves share one for each line style. */
export function symbolsOf(series: Series[], colours: string[], frame: Frame): (number | undefined)[] {
  if (series.length > MOST_CURVES) return [];
  const heights = series.map((curve) =>
    range(SAMPLES).map((k) => frame.height * heightOf(curve, frame, (k + 0.5) / SAMPLES)),
  );
  const zero = frame.height * frame.y.place(0);
  const styleOf = (k: number) => series[k].style ?? 'line';
  // Dashes on top let another colour show through, but are themselves lost on a line of their own colour.
  const covers = (top: number, k: number) =>
    (top > k && (styleOf(top) === 'line' || styleOf(top) === styleOf(k))) ||
    (top < k && styleOf(top) === 'line' && styleOf(k) !== 'line' && colours[top] === colours[k]);
  const isHidden = (k: number) => {
    const drawn = range(SAMPLES).filter((at) => !Number.isNaN(heights[k][at]));
    // Curves that have all decayed to zero hide nothing.
    const telling = drawn.filter((at) => !(Math.abs(heights[k][at] - zero) < TOUCHING));
    const judged = telling.length > 0 ? telling : drawn;
    const covered = judged.filter((at) =>
      heights.some((other, top) => covers(top, k) && Math.abs(other[at] - heights[k][at]) < TOUCHING),
    );
    return covered.length > HIDDEN_SHARE * judged.length;
  };
  const names = series.map(({ label }, k) => isHidden(k) && (label ? `curve ${k}` : styleOf(k)));
  const distinct = [...new Set(names.filter(Boolean))];
  return names.map((name) => (name ? distinct.indexOf(name) : undefined));
}

export function drawSymbols(symbol: number, places: number[][], colour: string, theme: Theme): string {
  const d = places.map(([x, y]) => `M${pixels(x)} ${pixels(y)}${SYMBOLS[symbol % SYMBOLS.length]}`).join('');
  return d && element('path', { d, fill: theme.paper, stroke: colour, 'stroke-width': 1.2 });
}

/** Each symbol starts at its own place, so that none covers another. */
export function markHidden(
  series: Series[],
  symbols: (number | undefined)[],
  colours: string[],
  frame: Frame,
  theme: Theme,
): string {
  const kinds = new Set(symbols.filter((symbol) => symbol !== undefined)).size;
  const count = Math.max(2, Math.round(frame.width / Math.max(PIXELS_PER_SYMBOL, 16 * kinds)));
  const marks = symbols.map((symbol, k) => {
    if (symbol === undefined) return '';
    const places = range(count)
      .map((step) => (step + (symbol + 0.5) / kinds) / count)
      .map((share) => [
        frame.left + share * frame.width,
        frame.top + (1 - heightOf(series[k], frame, share)) * frame.height,
      ])
      .filter(([, y]) => !Number.isNaN(y));
    return drawSymbols(symbol, places, colours[k], theme);
  });
  return marks.join('');
}
