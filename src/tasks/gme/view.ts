import { siteKeys, siteName } from '../../job/labels.js';
import { type Column, type Figure, type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { MatrixSeries } from '../../solvers/maps/basis.js';
import type { Extension } from '../../solvers/maps/extension.js';
import { brokenAt, bulkRange, matrixColumns, poleMarkers, type Values, weightOf } from '../../solvers/maps/figures.js';
import { meanView } from './mean-view.js';
import type { GmeSpec } from './schema.js';
import type { GmeOutput } from './task.js';

type Gme = Result<GmeOutput, GmeSpec>;
type Truncation = Pick<Gme, 'scan' | 'lifetimes' | 'extended'>;

const MOST_CURVES = 6;
const MOST_SITES = 8;
const FORMS = [
  { key: 'time_local', words: 'time-local', lifetime: 'τ_R' },
  { key: 'time_nonlocal', words: 'time-nonlocal', lifetime: 'τ_K' },
] as const;

const column = (rows: Values[], k: number) => rows.map((row) => row[k]);
const timeAxis = ({ job }: Gme, label = 'time') => ({ label, unit: unitLabels(job.units).time });

/** The curves that change most at first, without those that only mirror another. */
function telling(candidates: Series[]): Series[] {
  const early = (y: Values) => y.slice(0, Math.max(3, Math.ceil(y.length / 6)));
  const ranked = candidates
    .map((series) => ({ series, weight: weightOf(early(series.y).map((value) => (value ?? 0) - (series.y[0] ?? 0))) }))
    .sort((a, b) => b.weight - a.weight);
  const distinct = ranked.filter(
    ({ weight }, k) => k === 0 || (weight > 1e-6 * ranked[0].weight && weight < (1 - 1e-6) * ranked[k - 1].weight),
  );
  return distinct.slice(0, MOST_CURVES).map(({ series }) => series);
}

/** R(3, 6) joins the populations of two sites. R(3,6; 1,2) takes the element ρ(1,2) to ρ(3,6). */
function elementCurves({ job, time, populations }: Gme, symbol: string, series: MatrixSeries): Series[] {
  const [sites, size] = [populations[0].length, series.re[0].length];
  const site = (k: number) => siteName(job, k).replace(/^site /, '');
  const name = (a: number) => (sites === size ? site(a) : `${site(Math.floor(a / sites))},${site(a % sites)}`);
  return telling(
    matrixColumns('', series).map(({ name: key, values }) => {
      const [, a, b, part] = key.split('_');
      return {
        label: `${part === 're' ? 'Re' : 'Im'} ${symbol}(${name(Number(a) - 1)}${sites === size ? ',' : ';'} ${name(Number(b) - 1)})`,
        x: time,
        y: values,
      };
    }),
  );
}

function populationFigure(result: Gme, id: string, title: string, extended: Extension | undefined): Figure {
  const sites = result.populations[0].map((_, site) => site).slice(0, MOST_SITES);
  const curves = (rows: Values[], x: number[], style: Series['style']) =>
    sites.map((site) => ({
      label: style === 'line' ? siteName(result.job, site) : '',
      x,
      y: column(rows, site),
      style,
      colour: site,
    }));
  if (!extended) {
    const series = curves(result.populations, result.time, 'line');
    return { id, title, x: timeAxis(result), y: { label: 'population', unit: '' }, series };
  }
  const stride = Math.ceil(extended.time[extended.time.length - 1] / result.time[1] / 80);
  const thinned = <T>(values: T[]) => values.filter((_, t) => t % stride === 0);
  const known = result.populations.flat();
  const [low, high] = [known.reduce((a, b) => Math.min(a, b), 0), known.reduce((a, b) => Math.max(a, b), 0)];
  const range: [number, number] = [low - (high - low) / 4, high + (high - low) / 4];
  const strays = FORMS.some(({ key }) =>
    extended[key].some((row) => row.some((p) => p !== null && Math.abs(p - low) > 3 * (high - low))),
  );
  const cutoffs = new Set(FORMS.flatMap(({ key }) => extended.cutoff[key] ?? []));
  return {
    id,
    title,
    x: timeAxis(result),
    y: { label: 'population', unit: '', ...(strays && high > low && { range }) },
    series: [
      ...curves(extended.time_nonlocal, extended.time, 'line'),
      ...curves(extended.time_local, extended.time, 'dashed'),
      ...curves(thinned(result.populations), thinned(result.time), 'points'),
    ],
    keys: [
      { label: 'time-nonlocal', style: 'line' },
      { label: 'time-local', style: 'dashed' },
      { label: 'map', style: 'points' },
    ],
    markers: [...cutoffs].map((x) => ({ x, label: 'cutoff' })),
  };
}

function scanFigure(result: Gme, id: string, title: string, { scan, lifetimes }: Truncation): Figure {
  const shown = (error: number | null) => (error && error < 10 ? error : null);
  return {
    id,
    title,
    x: timeAxis(result, 'cutoff'),
    y: { label: 'largest population error', unit: '', log: true },
    series: FORMS.map(({ key, words }) => ({
      label: words,
      x: scan.cutoff,
      y: scan[key].map(shown),
      style: key === 'time_local' ? 'dashed' : 'line',
    })),
    markers: FORMS.flatMap(({ key, lifetime }) =>
      lifetimes[key] === null ? [] : [{ x: lifetimes[key], label: lifetime }],
    ),
  };
}

function generatorFigure(result: Gme, id: string, title: string, curves: Series[]): Figure {
  const { singular_times, unreliable_from } = result;
  const meaningful = curves.map((series) => ({
    ...series,
    y: series.y.map((value, t) => (series.x[t] < (unreliable_from ?? Infinity) ? value : null)),
  }));
  return {
    id,
    title,
    x: timeAxis(result),
    y: { label: 'generator', unit: unitLabels(result.job.units).rate, range: bulkRange(meaningful, singular_times) },
    series: meaningful.map((series) => brokenAt(singular_times, series)),
    markers: [
      ...poleMarkers(singular_times),
      ...(unreliable_from === null ? [] : [{ x: unreliable_from, label: 'noise' }]),
    ],
  };
}

function eigenbasisFigures(result: Gme): Figure[] {
  const { eigenbasis, time } = result;
  if (!eigenbasis) return [];
  // The modes that do not oscillate come first, and it is their zeros that make poles.
  const modes = eigenbasis.map.re[0].map((_, mode) => mode).slice(0, MOST_SITES);
  const curves = (rows: Values[]) =>
    modes.map((mode) => ({ label: `mode ${mode + 1}`, x: time, y: column(rows, mode) }));
  return [
    generatorFigure(
      result,
      'eigenbasis-generator',
      'Diagonal of Re R in the eigenbasis of R(0)',
      curves(eigenbasis.generator.re),
    ),
    {
      id: 'eigenbasis-map',
      title: 'Diagonal of Re C in the eigenbasis of R(0)',
      x: timeAxis(result),
      y: { label: 'map', unit: '' },
      series: curves(eigenbasis.map.re),
    },
  ];
}

function truncationColumns(
  prefix: string,
  { scan, extended }: Truncation,
  siteKey: (site: number) => string,
): Column[] {
  const extension = extended && [
    { name: 'extended_time', values: extended.time },
    ...FORMS.flatMap(({ key }) =>
      extended[key][0].map((_, site) => ({ name: `${key}_${siteKey(site)}`, values: column(extended[key], site) })),
    ),
  ];
  const errors = (['cutoff', 'time_local', 'time_nonlocal', 'growth_rate'] as const).map((key) => ({
    name: `scan_${key}`,
    values: scan[key],
  }));
  return [...(extension ?? []), ...errors].map(({ name, values }) => ({ name: prefix + name, values }));
}

export const view: View<Gme> = {
  ofMean: meanView,

  table: (result, siteKey = siteKeys(result.job)) => [
    { name: 'time', values: result.time },
    ...result.populations[0].map((_, site) => ({
      name: `population_${siteKey(site)}`,
      values: column(result.populations, site),
    })),
    { name: 'condition_number', values: result.condition_number },
    ...truncationColumns('', result, siteKey),
    ...(result.discrete ? truncationColumns('discrete_', result.discrete, siteKey) : []),
    ...(['map', 'generator', 'kernel'] as const).flatMap((key) => matrixColumns(key, result[key])),
  ],

  figures(result) {
    const { discrete, extended, time } = result;
    const populations = populationFigure(result, 'populations', 'Populations', extended);
    const generator = generatorFigure(
      result,
      'generator',
      'Time-local generator',
      elementCurves(result, 'R', result.generator),
    );
    const figures: (Figure | undefined)[] = [
      ...(extended ? [populations, generator] : [generator, populations]),
      {
        id: 'kernel',
        title: 'Memory kernel',
        x: timeAxis(result),
        y: { label: 'kernel', unit: unitLabels(result.job.units).kernel },
        series: elementCurves(result, 'K', result.kernel),
      },
      scanFigure(result, 'cutoff-scan', 'Error against the cutoff', result),
      discrete?.extended && populationFigure(result, 'discrete-populations', 'In discrete time', discrete.extended),
      discrete && scanFigure(result, 'discrete-cutoff-scan', 'Error against the cutoff, in discrete time', discrete),
      ...eigenbasisFigures(result),
      {
        id: 'condition-number',
        title: 'Condition number of C',
        x: timeAxis(result),
        y: { label: 'condition number', unit: '', log: true },
        series: [{ label: 'cond C', x: time, y: result.condition_number }],
      },
    ];
    return figures.flatMap((figure) =>
      figure?.series.some(({ y }) => y.some((value) => value !== null)) ? [figure] : [],
    );
  },

  headlines({ job, lifetimes, singular_times }) {
    const unit = unitLabels(job.units).time;
    return [
      { label: 'generator lifetime', value: lifetimes.time_local, unit },
      { label: 'error at the generator lifetime', value: lifetimes.error.time_local, unit: '' },
      { label: 'kernel lifetime', value: lifetimes.time_nonlocal, unit },
      { label: 'error at the kernel lifetime', value: lifetimes.error.time_nonlocal, unit: '' },
      { label: 'first singular time', value: singular_times[0] ?? null, unit },
    ];
  },
};
