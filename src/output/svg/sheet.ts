import type { Figure } from '../view.js';
import { element, escaped, pixels, text, wrapped } from './markup.js';
import { drawPanel, inRows, type PanelOptions } from './panel.js';
import { LIGHT } from './theme.js';

const FOR_PRINT: PanelOptions = { width: 520, height: 380, theme: LIGHT };
/** On a journal's page one pixel is this many millimetres, which makes the numbers on the axes 8 pt high. */
const MILLIMETRES_PER_PIXEL = 0.245;
/** A narrower sheet, in millimetres, has one column. */
const TWO_COLUMNS = 120;
const ASPECT = { curves: 0.8, square: 0.84 };
const HEADING = { size: 16, line: 21, margin: 12 };

/** A standalone SVG document around drawn panels. It uses no CSS, which drawing programs read unevenly. */
export function svgDocument(markup: string, title: string, options: PanelOptions, millimetres?: number): string {
  const { width, height, theme } = options;
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xmlns:xlink': markup.includes('<image') ? 'http://www.w3.org/1999/xlink' : undefined,
    viewBox: `0 0 ${pixels(width)} ${height}`,
    width: millimetres ? `${pixels(millimetres)}mm` : width,
    height: millimetres ? `${pixels((millimetres * height) / width)}mm` : height,
    role: 'img',
    'aria-label': title,
    'font-family': 'Helvetica, Arial, "Liberation Sans", "Open Sans", sans-serif',
    fill: theme.ink,
  };
  return element('svg', root, `\n${element('rect', { width, height, fill: theme.paper })}\n${markup}\n`);
}

export interface SheetLayout {
  /** In millimetres. The sheet is then for a journal: its panels are lettered, and it has no heading. */
  width?: number;
  columns?: number;
  /** False leaves out the heading and the panels' titles. */
  titles?: boolean;
}

/** (a), (b), …, (z), (aa), … */
function letterOf(place: number): string {
  return (place < 26 ? '' : letterOf(Math.floor(place / 26) - 1)) + String.fromCharCode(97 + (place % 26));
}

function panelOptions(figures: Figure[], columns: number, millimetres: number | undefined): PanelOptions {
  const isSquare = figures.some(({ map }) => map?.diagonal);
  if (!millimetres) return isSquare ? { ...FOR_PRINT, height: 440 } : FOR_PRINT;
  const width = millimetres / MILLIMETRES_PER_PIXEL / columns;
  return {
    width,
    height: Math.round(Math.max(220, Math.min(440, width * ASPECT[isSquare ? 'square' : 'curves']))),
    theme: LIGHT,
  };
}

/** Figures in columns on white paper, under `name` if there is one. */
export function drawSheet(given: Figure[], name = '', layout: SheetLayout = {}): string {
  const { titles = true, width: millimetres } = layout;
  const wanted = layout.columns ?? (millimetres && millimetres < TWO_COLUMNS ? 1 : 2);
  const columns = Math.max(1, Math.min(given.length, wanted));
  const options = panelOptions(given, columns, millimetres);
  const width = columns * options.width;
  const heading = titles && !millimetres ? name : '';
  const figures = given.map((figure, place) => {
    const letter = (millimetres || !titles) && given.length > 1 ? `(${letterOf(place)})` : '';
    return { ...figure, title: `${letter} ${titles ? figure.title : ''}`.trim() };
  });
  const title = name || given.map((figure) => figure.title).join('; ');
  const panels: string[] = [];
  const lines = wrapped(heading, HEADING.size * 1.05, width - 2 * HEADING.margin);
  let height = heading || figures.length === 0 ? lines.length * HEADING.line + HEADING.margin : 0;
  for (const row of inRows(figures, columns, options)) {
    for (const [column, figure] of row.figures.entries()) {
      const transform = `translate(${pixels(column * options.width)} ${height})`;
      panels.push(element('g', { transform }, drawPanel(figure, row.options).markup));
    }
    height += row.options.height;
  }
  const content = [
    element('title', {}, escaped(title)),
    ...lines.map((line, k) =>
      text(line, HEADING.size, { x: HEADING.margin, y: 26 + k * HEADING.line, 'font-weight': 600 }),
    ),
    ...panels,
  ];
  return `${svgDocument(content.join('\n'), title, { ...options, width, height }, millimetres)}\n`;
}
