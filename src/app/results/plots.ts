import { bisectCenter, least } from 'd3-array';
import { drawPanel, inRows, type Panel, type PanelOptions } from '../../output/svg/panel.js';
import { drawSheet, svgDocument } from '../../output/svg/sheet.js';
import { rounded } from '../../output/text.js';
import type { Figure } from '../../output/view.js';
import { button, fill, make, save } from '../dom.js';
import { currentTheme } from '../theme.js';
import { Slides } from './slides.js';

const NARROWEST = 400;
const GAP = 12;
const MOST_READINGS = 10;
/** A longer series is a grid, and so in order. */
const MOST_SEARCHED = 1000;

export function saveFigures(name: string, figures: Figure[], heading?: string): void {
  save(`${name}.svg`, 'image/svg+xml', drawSheet(figures, heading));
}

/** A line under the pointer, with the value of each curve at its nearest point. */
function cursorAt({ series, map, x: axis }: Figure, { frame, colours }: Panel, pixel: number): HTMLElement[] {
  const share = (pixel - frame.left) / frame.width;
  if (map || share < 0 || share > 1) return [];
  const distance = (x: number) => Math.abs(frame.x.place(x) - share);
  const nearest = series.flatMap(({ label, x, y }, index) => {
    const k =
      x.length > MOST_SEARCHED ? bisectCenter(x, frame.x.valueAt(share)) : least(x.keys(), (j) => distance(x[j]));
    return k === undefined || y[k] === null ? [] : { label, x: x[k], y: y[k], colour: colours[index] };
  });
  const at = least(nearest, ({ x }) => distance(x))?.x;
  if (at === undefined || distance(at) > 1) return [];
  const readings = nearest.filter(({ x }) => Math.abs(frame.x.place(x) - frame.x.place(at)) * frame.width < 3);
  const rows = readings.slice(0, MOST_READINGS).flatMap(({ label, y, colour }) => {
    const swatch = make('i');
    swatch.style.background = colour;
    return [swatch, make('span', {}, label), make('b', {}, rounded(y, 5))];
  });
  const left = frame.left + frame.x.place(at) * frame.width;
  const line = make('div', { className: 'cursor' });
  Object.assign(line.style, { left: `${left}px`, top: `${frame.top}px`, height: `${frame.height}px` });
  const box = make(
    'div',
    { className: `reading ${share > 0.5 ? 'before' : ''}` },
    make('p', {}, `${axis.label} = ${rounded(at, 5)} ${axis.unit}`),
    ...rows,
  );
  Object.assign(box.style, { left: `${left}px`, top: `${frame.top}px` });
  return [line, box];
}

function plotOf(figure: Figure, options: PanelOptions, isSavable: boolean): HTMLElement {
  const panel = drawPanel(figure, options);
  const plot = make('figure');
  plot.dataset.figure = figure.id;
  // The drawing escapes all text.
  plot.innerHTML = svgDocument(panel.markup, figure.title, options);
  const cursor = plot.appendChild(make('div'));
  const name = figure.id.replace(/\W+/g, '-');
  if (isSavable)
    plot.append(button('SVG', () => saveFigures(name, [figure]), { ariaLabel: `Save ${figure.title} as SVG` }));
  plot.onpointermove = ({ clientX }) =>
    fill(cursor, ...cursorAt(figure, panel, clientX - plot.getBoundingClientRect().left));
  plot.onpointerleave = () => fill(cursor);
  return plot;
}

/** A grid of figures, drawn at the size of the screen's pixels and again when the width or the theme changes. */
export class Plots {
  readonly #element: HTMLElement;
  readonly #slides = new Slides();
  #figures: Figure[] = [];
  #isSavable = true;
  #width = 0;

  constructor(element: HTMLElement) {
    this.#element = element;
    element.classList.add('plots');
    new ResizeObserver(() => {
      if (element.clientWidth !== this.#width) requestAnimationFrame(() => this.#draw());
    }).observe(element);
    document.addEventListener('themechange', () => this.#draw());
  }

  show(figures: Figure[], { isSavable = true } = {}): void {
    this.#figures = figures;
    this.#isSavable = isSavable;
    this.#draw();
  }

  #draw(): void {
    this.#width = this.#element.clientWidth;
    if (this.#width === 0) return;
    const shown = this.#slides.firsts(this.#figures);
    const count = shown.length;
    const columns = Math.max(1, Math.min(count === 4 ? 2 : count, Math.floor((this.#width + GAP) / (NARROWEST + GAP))));
    const width = Math.floor((this.#width - GAP * (columns - 1)) / columns);
    const height = Math.round(Math.min(count === 1 ? 480 : 400, Math.max(320, 0.68 * width)));
    const rows = inRows(shown, columns, { width, height, theme: currentTheme() });
    fill(
      this.#element,
      ...rows.flatMap(({ figures, options }) =>
        figures.map((figure) =>
          this.#slides.plot(figure, this.#figures, (slide) => plotOf(slide, options, this.#isSavable)),
        ),
      ),
    );
  }
}
