import type { Figure } from '../view.js';
import { element, escaped, shortened, text } from './markup.js';
import { drawPanel, type PanelOptions } from './panel.js';
import { LIGHT } from './theme.js';

const FOR_PRINT: PanelOptions = { width: 520, height: 380, theme: LIGHT };
const HEADING = { size: 16, height: 36 };

/** A standalone SVG document around drawn panels. It uses no CSS, which drawing programs read unevenly. */
export function svgDocument(markup: string, title: string, { width, height, theme }: PanelOptions): string {
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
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
  const top = heading ? HEADING.height : 0;
  const width = columns * FOR_PRINT.width;
  const height = top + Math.max(1, Math.ceil(figures.length / columns)) * FOR_PRINT.height;
  const title = heading || figures.map((figure) => figure.title).join('; ');
  const panels = figures.map((figure, k) => {
    const [x, y] = [(k % columns) * FOR_PRINT.width, top + Math.floor(k / columns) * FOR_PRINT.height];
    return element('g', { transform: `translate(${x} ${y})` }, drawPanel(figure, FOR_PRINT).markup);
  });
  const content = [
    element('title', {}, escaped(title)),
    text(shortened(heading, HEADING.size * 1.05, width - 24), HEADING.size, { x: 12, y: 26, 'font-weight': 600 }),
    ...panels,
  ];
  return `${svgDocument(content.join('\n'), title, { ...FOR_PRINT, width, height })}\n`;
}
