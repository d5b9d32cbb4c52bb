import { rounded } from '../../output/text.js';
import type { Figure } from '../../output/view.js';
import { make } from '../dom.js';

/** Figures that are one figure at several values, such as waiting times, share one place and a slider. */
export class Slides {
  /** By the slider's label. It outlives a redrawing, and a new run of the same job. */
  readonly #places = new Map<string, number>();

  /** The figures, with only the first of each slider's. */
  firsts(figures: Figure[]): Figure[] {
    return figures.filter((figure) => (slidesLike(figure, figures)[0] ?? figure) === figure);
  }

  /** What `draw` makes of the figure, under a slider if `figures` hold others like it. */
  plot(figure: Figure, figures: Figure[], draw: (figure: Figure) => HTMLElement): HTMLElement {
    const slides = slidesLike(figure, figures);
    if (!figure.slide || slides.length < 2) return draw(figure);
    const { label, unit } = figure.slide;
    const input = make('input', { type: 'range', min: '0', max: String(slides.length - 1), ariaLabel: label });
    input.valueAsNumber = this.#places.get(label) ?? 0;
    const reading = make('output');
    const group = make('div', { className: 'slides' }, make('div'), make('label', {}, label, input, reading));
    const show = () => {
      const shown = slides[input.valueAsNumber];
      reading.textContent = input.ariaValueText = `${rounded(shown.slide?.value ?? 0)} ${unit}`;
      group.firstElementChild?.replaceWith(draw(shown));
    };
    input.oninput = () => {
      this.#places.set(label, input.valueAsNumber);
      show();
    };
    show();
    return group;
  }
}

function slidesLike({ slide }: Figure, figures: Figure[]): Figure[] {
  return slide ? figures.filter((other) => other.slide?.label === slide.label) : [];
}
