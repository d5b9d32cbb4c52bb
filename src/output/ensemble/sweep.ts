import { extent } from 'd3-array';
import { pointsOf } from '../../run/ensemble/points.js';
import type { EnsembleResult, SweepPoint } from '../../run/ensemble/result.js';
import type { Result } from '../../run/result.js';
import type { Axis, Column, Figure, Series, View } from '../view.js';
import { type Swept, sweptAxes } from './swept.js';

/** More curves than this cannot be told apart by colour. */
const MAX_CURVES = 8;
const STYLES = ['line', 'dashed', 'dotted', 'dash-dotted'] as const;

export type PointView = View<Result | EnsembleResult>;

interface Point extends Pick<SweepPoint, 'at'> {
  result: Result | EnsembleResult | undefined;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}

/** At most `MAX_CURVES` items, evenly spread, with the first and the last. */
function thinned<Item>(items: Item[]): Item[] {
  if (items.length <= MAX_CURVES) return items;
  return Array.from({ length: MAX_CURVES }, (_, k) => items[Math.round((k * (items.length - 1)) / (MAX_CURVES - 1))]);
}

function withoutNulls(values: (number | null)[]): number[] {
  return values.filter((value) => value !== null);
}

function spansDecades(values: number[], factor: number): boolean {
  const least = values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return least > 0 && values.some((value) => value >= factor * least);
}

function labelOf(at: Record<string, number>, swept: Record<string, Swept>, except?: string): string {
  return Object.entries(at)
    .flatMap(([name, value]) => (name === except ? [] : swept[name].describe(value)))
    .join(', ');
}

function sweptAxis({ label, unit }: Swept, given: number[]): Axis {
  const values = given.toSorted((a, b) => a - b);
  const crowdedLow = values[values.length >> 1] < (values[0] + values[values.length - 1]) / 4;
  return { label, unit, log: crowdedLow && spansDecades(values, 20) };
}

/** Each headline against the longest axis; the other axes make separate curves. */
function headlineFigures(
  result: EnsembleResult,
  points: Point[],
  view: PointView,
  name: string,
  swept: Record<string, Swept>,
): Figure[] {
  const lines = thinned(groupBy(points, ({ at }) => JSON.stringify({ ...at, [name]: 0 }))).map((line) =>
    line
      .toSorted((a, b) => a.at[name] - b.at[name])
      .map(({ at, result }) => ({ at, headlines: result ? view.headlines(result) : [] })),
  );
  const all = lines.flat().flatMap(({ headlines }) => headlines.filter(({ value }) => value !== null));
  const kinds = groupBy(all, ({ label }) => label).map(([first]) => first);
  const related = groupBy(kinds, ({ label, unit }) => unit || label.replace(/,.*|\d+/g, ''));
  // Too many curves for one panel are split the way that makes fewer panels.
  const panels = related.flatMap((group) => {
    if (group.length * lines.length <= MAX_CURVES) return [{ kinds: group, lines }];
    if (lines.length <= group.length) return lines.map((line) => ({ kinds: thinned(group), lines: [line] }));
    return group.map((kind) => ({ kinds: [kind], lines }));
  });
  const x = sweptAxis(swept[name], result.axes?.[name] ?? []);
  return panels.map((panel) => {
    const whereOf = (line: (typeof lines)[0]) => labelOf(line[0].at, swept, name);
    const [manyKinds, manyLines] = [panel.kinds.length > 1, panel.lines.length > 1];
    const common = commonWords(panel.kinds.map((kind) => kind.label));
    const ownWords = (label: string) =>
      label
        .replace(common, '')
        .replace(/^(,| of| )+/, '')
        .replace(/ +(,|$)/, '$1') || label;
    const series = panel.kinds.flatMap(({ label }) =>
      panel.lines.map((line): Series => {
        const found = line.map(({ headlines }) => headlines.find((headline) => headline.label === label));
        return {
          label: manyLines ? `${manyKinds ? `${ownWords(label)}, ` : ''}${whereOf(line)}` : ownWords(label),
          x: line.map(({ at }) => at[name]),
          y: found.map((headline) => headline?.value ?? null),
          error: result.job.disorder && found.map((headline) => headline?.error ?? 0),
        };
      }),
    );
    const log = spansDecades(withoutNulls(series.flatMap(({ y }) => y)), 100);
    const where = manyLines ? '' : whereOf(panel.lines[0]);
    return {
      id: `sweep ${name} ${panel.kinds[0].label} ${where}`.trim(),
      title: `${common[0].toUpperCase()}${common.slice(1)} against ${x.label}${where && ` (${where})`}`,
      x,
      y: { label: common, unit: panel.kinds[0].unit, log },
      series,
    };
  });
}

/** What some labels have in common, such as `rate` for `forward rate` and `backward rate`. */
function commonWords(labels: string[]): string {
  if (labels.length === 1) return labels[0];
  const [first, ...rest] = labels.map((label) => label.split(/[\s,()]+/).filter(Boolean));
  const common = first.filter((word) => rest.every((words) => words.includes(word)));
  return common.join(' ').replace(/( (of|at|on|in|site|order))+$/, '') || 'value';
}

/** The series of a figure that share a colour, such as a curve and its limit, by the label of the first. */
function familiesOf({ series }: Figure): Map<string, Series[]> {
  const numbered = series.map((curve, index) => ({ curve, colour: String(curve.colour ?? `own ${index}`) }));
  const families = groupBy(numbered, ({ colour }) => colour).map((family) => family.map(({ curve }) => curve));
  return new Map(families.map((family) => [family[0].label, family]));
}

/** An axis that shows of each figure what it shows alone. It is logarithmic where the smaller would be lost at zero. */
function commonAxis(figures: Figure[]): Axis {
  const shown = figures.map(
    ({ y, series }) => y.range ?? extent(withoutNulls(series.flatMap((curve) => curve.y))).flatMap((end) => end ?? []),
  );
  const ends = shown.flat();
  if (figures.some(({ y }) => y.range)) return { ...figures[0].y, range: [Math.min(...ends), Math.max(...ends)] };
  const isLost =
    ends.every((end) => end > 0) &&
    spansDecades(
      shown.flatMap((own) => own.slice(1)),
      50,
    );
  return isLost ? { ...figures[0].y, log: true } : figures[0].y;
}

/**
 * One figure at several points. Colour tells the points apart, and line styles tell its curves. Where those are too many,
 * each point or each curve gets a panel, whichever makes fewer.
 */
function overlay(alike: { figure: Figure; where: string }[], mostPanels: number): Figure[] {
  const { markers: _, ...frame } = alike[0].figure;
  const apart = alike.map(({ figure, where }, index) => ({
    ...figure,
    id: index === 0 ? frame.id : `${frame.id} ${where}`,
    title: `${frame.title} (${where})`,
    slide: figure.slide && { ...figure.slide, label: `${figure.slide.label} (${where})` },
  }));
  if (frame.map) return apart;
  frame.y = commonAxis(alike.map(({ figure }) => figure));
  const families = alike.map(({ figure }) => familiesOf(figure));
  const names = [...new Set(families.flatMap((own) => [...own.keys()]))];
  const coloured = (curvesOf: (own: Map<string, Series[]>) => Series[]) =>
    families.flatMap((own, colour) =>
      curvesOf(own).map((curve, index) => ({ ...curve, colour, label: index === 0 ? alike[colour].where : '' })),
    );
  const isPlain = alike.every(({ figure }, point) => figure.series.length === families[point].size);
  if (isPlain && names.length > 1 && names.length <= STYLES.length && names.length * alike.length <= MAX_CURVES) {
    const keys = names.map((label, index) => ({ label, style: STYLES[index] }));
    const series = coloured((own) =>
      keys.flatMap(({ label, style }) => (own.get(label) ?? []).map((curve) => ({ ...curve, style }))),
    );
    return [{ ...frame, keys, series }];
  }
  if (mostPanels > 1 && alike.length <= names.length) return apart;
  return names.slice(0, mostPanels).map((name, index) => {
    const family = families.find((own) => own.has(name))?.get(name) ?? [];
    const ownKeys =
      family.length > 1 ? family.flatMap(({ label, style = 'line' }) => (label ? { label, style } : [])) : undefined;
    return {
      ...frame,
      id: index === 0 ? frame.id : `${frame.id} ${name}`,
      title: names.length > 1 ? `${frame.title}: ${name}` : frame.title,
      keys: frame.keys ?? ownKeys,
      series: coloured((own) => own.get(name) ?? []),
    };
  });
}

/** The task's own figures, for a few of the points. Only the most telling one is spread over several panels. */
function overlaidFigures(points: Point[], view: PointView, swept: Record<string, Swept>): Figure[] {
  const drawn = thinned(points.filter(({ result }) => result)).flatMap(({ at, result }) =>
    result ? view.figures(result).map((figure) => ({ figure, where: labelOf(at, swept) })) : [],
  );
  return groupBy(drawn, ({ figure }) => figure.id).flatMap((alike, rank) =>
    overlay(alike, rank === 0 ? MAX_CURVES : 1),
  );
}

/** The points' tables one below another, each row with its point's coordinates and headlines. */
function stackedTable(points: Point[], view: PointView): Column[] {
  const columns = new Map<string, (number | null)[]>();
  let rows = 0;
  for (const { at, result } of points) {
    const own = result ? view.table(result) : [];
    const height = own.reduce((most, { values }) => Math.max(most, values.length), 1);
    const constant = (name: string, value: number | null) => ({ name, values: Array(height).fill(value) });
    const headlines = result ? view.headlines(result) : [];
    for (const { name, values } of [
      ...Object.entries(at).map(([axis, value]) =>
        constant(own.some(({ name }) => name === axis) ? `sweep.${axis}` : axis, value),
      ),
      ...own,
      ...headlines.map(({ label, unit, value }) => constant(unit ? `${label} (${unit})` : label, value)),
    ]) {
      const column = columns.get(name) ?? [];
      columns.set(name, column);
      if (column.length > rows) continue;
      while (column.length < rows) column.push(null);
      for (const value of values) column.push(value);
    }
    rows += height;
  }
  return [...columns].map(([name, values]) => ({
    name,
    values: values.concat(Array(rows - values.length).fill(null)),
  }));
}

/** The view of a sweep, from the view of one of its points. */
export function sweepView(view: PointView): View<EnsembleResult> {
  const unpack = (result: EnsembleResult): Point[] => {
    const results = pointsOf(result);
    return result.sweep?.points.map(({ at }, index) => ({ at, result: results[index] })) ?? [];
  };
  return {
    table: (result) => stackedTable(unpack(result), view),
    figures(result) {
      const points = unpack(result);
      const [name, values] = Object.entries(result.axes ?? {}).reduce((a, b) => (b[1].length >= a[1].length ? b : a));
      const swept = sweptAxes(result.job, points.find((point) => point.result)?.result?.job);
      const trends = values.length > 2 ? headlineFigures(result, points, view, name, swept) : [];
      const curves = overlaidFigures(points, view, swept);
      if (values.length < MAX_CURVES / 2) return [...curves, ...trends];
      // A long scan is about its trend.
      return [...trends, ...(trends.length > 0 && values.length > MAX_CURVES ? curves.slice(0, 1) : curves)];
    },
    headlines: ({ sweep }) => [
      { label: 'points', value: sweep?.points.filter(({ run }) => run).length ?? 0, unit: '' },
    ],
  };
}

/** A shard has nothing to show until it is merged. */
export const shardView: View<EnsembleResult> = {
  table: () => [],
  figures: () => [],
  headlines: ({ shard }) => [
    {
      label: 'runs in this shard',
      value: shard?.parts.reduce((sum, { from, to }) => sum + to - from, 0) ?? 0,
      unit: '',
    },
  ],
};
