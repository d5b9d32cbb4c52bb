import { siteKeys, siteName } from '../../job/labels.js';
import { type Figure, type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { brokenAt, bulkRange, matrixColumns, poleMarkers } from '../../solvers/maps/figures.js';
import type { TclSeriesSpec } from './schema.js';
import type { TclSeriesOutput } from './task.js';

type TclSeries = Result<TclSeriesOutput, TclSeriesSpec>;

const MOST_ORDERS_DRAWN = 6;

export const view: View<TclSeries> = {
  table({ job, time, orders, terms, partial_sums, generator, populations }) {
    const real = (name: string, re: (number | null)[][][]) =>
      matrixColumns(name, { re, im: [] }).map(({ name, values }) => ({ name: name.replace(/_re$/, ''), values }));
    const sites = (name: string, rows: (number | null)[][]) =>
      rows[0].map((_, site) => ({ name: `${name}_${siteKeys(job)(site)}`, values: rows.map((row) => row[site]) }));
    return [
      { name: 'time', values: time },
      ...real('generator', generator.re),
      ...sites('population', populations.exact),
      ...orders.flatMap((order, k) => [
        ...real(`term${order}`, terms[k]),
        ...real(`sum${order}`, partial_sums[k]),
        ...sites(`sum${order}_population`, populations.partial_sums[k]),
      ]),
    ];
  },

  figures(result) {
    const { time, orders, populations, singular_times } = result;
    const units = unitLabels(result.job.units);
    const x = { label: 'time', unit: units.time };
    const site = populations.exact[0].indexOf(Math.max(...populations.exact[0]));
    const element = (matrices: (number | null)[][][]) => matrices.map((matrix) => matrix[site][site]);
    const name = `R(${site + 1}, ${site + 1})`;
    // The lowest orders and the highest.
    const drawn = [...orders.keys()].filter((k) => k < MOST_ORDERS_DRAWN - 1 || k === orders.length - 1);
    const byOrder = (words: string, curve: (k: number) => Series['y']): Series[] =>
      drawn.map((k, colour) => ({ label: `${words} ${orders[k]}`, x: time, y: curve(k), colour }));
    const exact = (y: Series['y']): Series => ({ label: 'exact', x: time, y, style: 'dashed', colour: drawn.length });
    const generator = exact(element(result.generator.re));
    const sums = byOrder('to order', (k) => element(result.partial_sums[k]));
    const range =
      bulkRange([generator], singular_times) ?? (result.verdict === 'divergent' ? around(generator) : undefined);
    const exactPopulation = exact(populations.exact.map((row) => row[site]));
    const positive = (values: (number | null)[]) => values.map((value) => value || null);
    const nearRounding = result.rounding_errors.some((error, k) => error > 1e-3 * result.amplitudes[k]);
    return [
      {
        id: 'series-terms',
        title: `Terms of ${name} by order`,
        x,
        y: { label: 'term', unit: units.rate },
        series: byOrder('order', (k) => element(result.terms[k])),
      },
      {
        id: 'series-sums',
        title: `Partial sums of ${name}`,
        x,
        y: { label: 'generator', unit: units.rate, range },
        series: [...sums, brokenAt(singular_times, generator)],
        markers: poleMarkers(singular_times),
      },
      {
        id: 'series-populations',
        title: `Population of ${siteName(result.job, site)} under each partial sum`,
        x,
        y: { label: 'population', unit: '', range: result.verdict === 'divergent' ? [0, 1] : undefined },
        series: [...byOrder('to order', (k) => populations.partial_sums[k].map((row) => row[site])), exactPopulation],
      },
      {
        id: 'series-sizes',
        title: 'Size of each order',
        x: { label: 'order', unit: '' },
        y: { label: 'largest element', unit: units.rate, log: true },
        series: [
          { label: 'term', x: orders, y: positive(result.amplitudes), style: 'points' },
          { label: 'error of the partial sum', x: orders, y: positive(result.partial_sum_errors) },
          ...(nearRounding
            ? [{ label: 'rounding error', x: orders, y: positive(result.rounding_errors), style: 'dashed' as const }]
            : []),
        ],
      },
    ] satisfies Figure[];
  },

  headlines({ job, critical_coupling, fourth_to_second, growth_ratio, accurate_until }) {
    const units = unitLabels(job.units);
    return [
      { label: 'critical coupling', value: critical_coupling, unit: units.energy },
      { label: 'fourth over second order', value: fourth_to_second, unit: '' },
      { label: 'growth over two orders', value: growth_ratio, unit: '' },
      { label: 'series accurate until', value: accurate_until, unit: units.time },
    ];
  },
};

/** A curve's own range, and as much again on both sides. */
function around({ y }: Series): [number, number] {
  const low = y.reduce((least: number, value) => Math.min(least, value ?? 0), 0);
  const high = y.reduce((most: number, value) => Math.max(most, value ?? 0), 0);
  return [2 * low - high, 2 * high - low];
}
