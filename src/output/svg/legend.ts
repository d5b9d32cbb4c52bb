import type { LineStyle } from '../view.js';
import { strokeOf } from './curves.js';
import { drawSymbols } from './hidden.js';
import { element, pixels, shortened, text, textWidth } from './markup.js';
import type { Theme } from './theme.js';

interface LegendEntry {
  label: string;
  style?: LineStyle;
  /** Without a colour the entry is a remark. */
  colour?: string;
  /** That of a hidden curve. */
  symbol?: number;
}

const FONT = 11.5;
const ROW = 17;
const SWATCH = 16;
const AFTER_SWATCH = 5;
const GAP = 10;
const MOST_ROWS = 12;
const MOST_NAMED = 24;

function rowsOf(entries: LegendEntry[], width: number): (LegendEntry & { x: number })[][] {
  const rows: (LegendEntry & { x: number })[][] = [];
  let x = Infinity;
  for (const entry of entries) {
    const label = shortened(entry.label, FONT, width - SWATCH - AFTER_SWATCH);
    const own = (entry.colour ? SWATCH + AFTER_SWATCH : 0) + textWidth(label, FONT);
    if (x + own > width) {
      rows.push([]);
      x = 0;
    }
    rows[rows.length - 1].push({ ...entry, label, x });
    x += own + GAP;
  }
  return rows;
}

/** All the curves if they fit; otherwise an even spread of them, whose colours run in order, and their number. */
function fittedRows(curves: LegendEntry[], keys: LegendEntry[], width: number) {
  let rows = rowsOf([...curves, ...keys], width);
  if (rows.length <= MOST_ROWS && curves.length <= MOST_NAMED) return rows;
  for (let count = Math.min(8, curves.length - 1); count >= 2; count--) {
    const spread = Array.from({ length: count }, (_, k) => curves[Math.round((k * (curves.length - 1)) / (count - 1))]);
    rows = rowsOf([...spread, { label: `(${count} of ${curves.length} named)` }, ...keys], width);
    if (rows.length <= MOST_ROWS) break;
  }
  return rows;
}

/** Rows of labels from (`left`, `top`). `keys`, which explain line styles, are never left out. */
export function drawLegend(
  curves: LegendEntry[],
  keys: LegendEntry[],
  { left, top, width }: { left: number; top: number; width: number },
  theme: Theme,
): { markup: string; height: number } {
  const rows = fittedRows(curves, keys, width);
  const entries = rows.flatMap((row, index) =>
    row.map(({ label, style = 'line', colour, symbol, x: offset }) => {
      const [x, y] = [left + offset, top + (index + 0.5) * ROW];
      if (!colour) return text(label, FONT, { x, y: y + 4, fill: theme.faint });
      const d = style === 'points' ? `M${pixels(x + SWATCH / 2)} ${y}h0.01` : `M${pixels(x)} ${y}h${SWATCH}`;
      return (
        element('path', { d, ...strokeOf(style, colour) }) +
        (symbol === undefined ? '' : drawSymbols(symbol, [[x + SWATCH / 2, y]], colour, theme)) +
        text(label, FONT, { x: x + SWATCH + AFTER_SWATCH, y: y + 4 })
      );
    }),
  );
  return { markup: entries.join(''), height: rows.length * ROW };
}
