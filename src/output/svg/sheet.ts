import type { Figure } from '../view.js';
import { element, escaped, text, wrapped } from './markup.js';
import { drawPanel, inRows, type PanelOptions } from './panel.js';
import { LIGHT } from './theme.js';

const FOR_PRINT: PanelOptions = { width: 520, height: 380, theme: LIGHT };
const HEADING = { size: 16, line: 21, margin: 12 };

/** A standalone SVG document around drawn panels. It uses no CSS, which drawing programs read unevenly. */
export function svgDocument(markup: string, title: string, { width, height, theme }: PanelOptions): string {
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xmlns:xlink': markup.includes('<image') ? 'http://www.w3.org/1999/xlink' : undefined,
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: 'img',
    'aria-label': title,
    'font-family': 'Helvetica, Arial, "Liberation Sans", "Open Sans", sans-serif',
    fill: theme.ink,
  };
  return element('svg', root, `\n${element('rect', { width, height, fill: theme.paper })}\n${markup}\n`);
}

/** Figures in two columns on white paper, under `heading` if there is one. */
export function drawSheet(figures: Figure[], heading = ''): string {
  const columns = figures.length > 1 ? 2 : 1;
  const width = columns * FOR_PRINT.width;
  const title = heading || figures.map((figure) => figure.title).join('; ');
  const panels: string[] = [];
  const lines = wrapped(heading, HEADING.size * 1.05, width - 2 * HEADING.margin);
  let height = heading || figures.length === 0 ? lines.length * HEADING.line + HEADING.margin : 0;
  for (const row of inRows(figures, columns, FOR_PRINT)) {
    for (const [column, figure] of row.figures.entries()) {
      const transform = `translate(${column * FOR_PRINT.width} ${height})`;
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
  return `${svgDocument(content.join('\n'), title, { ...FOR_PRINT, width, height })}\n`;
}
