// A user's choice of panels, curves and ranges.
import { InputError } from '../errors.js';
import { shown } from '../input/wording.js';
import type { Axis, Figure, Series } from './view.js';

/** Each entry may start with `PANEL=`, and is then for that panel alone. Lists are separated by commas. */
export interface Choice {
  /** Numbers from 1, or names. */
  panels?: string[];
  /** Numbers from 1, or labels. */
  curves?: string[];
  /** `FROM:TO`, where either may be left out. */
  xRange?: string[];
  yRange?: string[];
  colourRange?: string[];
  /** `log` or `linear`. */
  xScale?: string[];
  yScale?: string[];
}

/** A sheet shows so many of the figures that share a slider, unless they are asked for. */
const MOST_SLIDES = 12;
const LIST = 'webheom plot RESULT --list shows them';

/** A figure's id, as one word that a shell leaves alone. */
export function panelName({ id }: Figure): string {
  return id
    .toLowerCase()
    .replace(/[^a-z\d.]+/g, '-')
    .replace(/^-|-$/g, '');
}

/** A figure's curves as its legend names them, each with its unnamed companions of the same colour. */
export function curvesOf({ series }: Figure): Series[][] {
  const coloured = series.map((curve, index) => ({ ...curve, colour: curve.colour ?? index }));
  const named = coloured.filter(({ label }) => label);
  return named.map((curve) =>
    coloured.filter((other) => other === curve || (!other.label && other.colour === curve.colour)),
  );
}

export const labelOf = (curve: Series[]) => curve.map(({ label }) => label).join('');

/** The places of the names that a list such as `1,3-5,exact` picks. A name may hold commas if it stands alone. */
function picked(list: string, names: string[]): (number | undefined)[] {
  if (names.includes(list) && !/^\d+$/.test(list)) return [names.indexOf(list)];
  return list.split(',').flatMap((item) => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(item) ?? [];
    const [from, to] = first ? [Number(first), Number(last)] : Array(2).fill(names.indexOf(item.trim()) + 1);
    return from >= 1 && from <= to && to <= names.length
      ? names.slice(from - 1, to).map((_, k) => from - 1 + k)
      : [undefined];
  });
}

function panelsNamed(list: string, all: Figure[], option: string): Figure[] {
  const places = picked(list, all.map(panelName));
  if (places.every((place) => place !== undefined)) return places.map((place) => all[place]);
  throw new InputError(
    option,
    `${shown(list)} is not among the ${all.length} panels`,
    `Give numbers or names: ${LIST}`,
  );
}

function withFewSlides(figures: Figure[]): Figure[] {
  return figures.filter((figure) => {
    const slides = figures.filter(({ slide }) => slide && slide.label === figure.slide?.label);
    const stride = (slides.length - 1) / (MOST_SLIDES - 1);
    const place = slides.indexOf(figure);
    return stride <= 1 || Math.round(Math.round(place / stride) * stride) === place;
  });
}

function withCurves(figure: Figure, lists: string[]): Figure {
  const curves = curvesOf(figure);
  const places = lists.flatMap((list) => {
    const own = picked(list, curves.map(labelOf));
    if (own.every((place) => place !== undefined)) return own;
    const problem = `${shown(list)} is not among the ${curves.length} curves of the panel ${shown(panelName(figure))}`;
    throw new InputError('--curves', problem, `Give numbers or labels: ${LIST}`);
  });
  const series = [...new Set(places.flatMap((place) => curves[place]))];
  return {
    ...figure,
    series,
    keys: figure.keys?.filter(({ style }) => series.some((curve) => (curve.style ?? 'line') === style)),
  };
}

function withRange(axis: Axis, text: string, option: string): Axis {
  const ends = text.split(':').map((end, k) => (end.trim() === '' ? [-Infinity, Infinity][k] : Number(end)));
  if (ends.length !== 2 || !(ends[0] < ends[1])) {
    throw new InputError(
      option,
      `${shown(text)} is no range`,
      'Write FROM:TO with FROM the lower, such as 0:500 or :500',
    );
  }
  if (axis.log && ends.some((end) => Number.isFinite(end) && end <= 0)) {
    throw new InputError(
      option,
      `${shown(text)} reaches zero, on a logarithmic axis`,
      'Give positive ends, or a linear scale',
    );
  }
  return { ...axis, range: [ends[0], ends[1]] };
}

function withScale(axis: Axis, text: string, option: string): Axis {
  if (text !== 'log' && text !== 'linear')
    throw new InputError(option, `${shown(text)} is no scale`, 'Write log or linear');
  return {
    ...axis,
    log: text === 'log',
    range: axis.range && text === 'log' && axis.range[0] <= 0 ? undefined : axis.range,
  };
}

/** The figures to draw. A setting that names no panel is for the first, and for all that show the same quantity. */
export function chosenFigures(all: Figure[], choice: Choice = {}): Figure[] {
  const shownFigures = choice.panels?.flatMap((list) => panelsNamed(list, all, '--panels')) ?? withFewSlides(all);
  const edited = new Map(shownFigures.map((figure) => [figure, figure]));
  const apply = (
    option: string,
    entries: string[] | undefined,
    quantityOf: (figure: Figure) => string | undefined,
    change: (figure: Figure, values: string[]) => Figure,
  ) => {
    const first = shownFigures.map(quantityOf).find(Boolean);
    const values = new Map<Figure, string[]>();
    for (const entry of entries ?? []) {
      const [, name, rest] = /^(\S(?:.*?\S)?)=(\S.*)$/.exec(entry) ?? [];
      const targets = name
        ? panelsNamed(name, all, option)
        : shownFigures.filter((figure) => quantityOf(figure) === first);
      const usable = targets.filter((figure) => edited.has(figure) && quantityOf(figure));
      if (usable.length === 0)
        throw new InputError(option, `${shown(entry)} fits no panel that is drawn`, `Choose another: ${LIST}`);
      for (const figure of usable) values.set(figure, [...(values.get(figure) ?? []), rest ?? entry]);
    }
    for (const [figure, own] of values) edited.set(figure, change(edited.get(figure) ?? figure, own));
  };
  const nameOf = (axis: Axis | undefined) => axis && `${axis.label} ${axis.unit}`;
  apply('--curves', choice.curves, (figure) => figure.series.map(({ label }) => label).join(''), withCurves);
  for (const along of ['x', 'y'] as const) {
    for (const [setting, change] of [
      ['Scale', withScale],
      ['Range', withRange],
    ] as const) {
      const option = `--${along}-${setting.toLowerCase()}`;
      apply(
        option,
        choice[`${along}${setting}`],
        (figure) => nameOf(figure[along]),
        (figure, values) => ({
          ...figure,
          [along]: values.reduce((axis, value) => change(axis, value, option), figure[along]),
        }),
      );
    }
  }
  apply(
    '--colour-range',
    choice.colourRange,
    ({ map }) => nameOf(map?.scale),
    ({ map, ...figure }, values) => ({
      ...figure,
      map: map && { ...map, scale: withRange(map.scale, values[values.length - 1], '--colour-range') },
    }),
  );
  return shownFigures.map((figure) => edited.get(figure) ?? figure);
}
