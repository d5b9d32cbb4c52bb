import { siteName } from '../../job/labels.js';
import { type Column, type Figure, type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { RatesSpec } from './schema.js';
import type { RatesOutput } from './task.js';

type Rates = Result<RatesOutput, RatesSpec>;

const WAYS = ['forward', 'backward'] as const;
/** The lowest orders that stand in the headlines, beside the highest. */
const HEADLINE_ORDERS = 3;

function columnsByOrder(result: Rates): Column[] {
  const { orders, donor_equilibrium: equilibrium } = result;
  const repeated = (value: number | null, key: string) => ({ values: orders.map(() => value), source: `${key}.exact` });
  return [
    { name: 'order', values: orders },
    ...WAYS.flatMap((way) => [
      { name: `${way}_term`, values: result[way].terms, source: `${way}.terms.*` },
      { name: `${way}_resummed`, values: result[way].resummed, source: `${way}.resummed.*` },
      { name: `${way}_matrix_form`, values: result[way].matrix_form, source: `${way}.matrix_form.*` },
      { name: `${way}_exact`, ...repeated(result[way].exact, way) },
    ]),
    { name: 'donor_equilibrium_resummed', values: equilibrium.resummed, source: 'donor_equilibrium.resummed.*' },
    { name: 'donor_equilibrium_exact', ...repeated(equilibrium.exact, 'donor_equilibrium') },
  ];
}

function donorFigures({ time, donor, orders, job }: Rates): Figure[] {
  if (!time || !donor) return [];
  const series: Series[] = donor.resummed.map((y, k) => ({
    label: `order ${orders[k]}`,
    x: time,
    y,
    source: `donor.resummed.${k}.*`,
  }));
  if (donor.exact) series.push({ label: 'exact', x: time, y: donor.exact, source: 'donor.exact.*', style: 'dashed' });
  const strays = donor.resummed.some((curve) => curve.some((value) => Math.abs((value ?? 0) - 0.5) > 0.6));
  return [
    {
      id: 'donor',
      title: 'Donor population',
      x: { label: 'time', unit: unitLabels(job.units).time },
      y: {
        label: `population of ${siteName(job, 0)}`,
        unit: '',
        ...(strays && { range: [-0.1, 1.1] as [number, number] }),
      },
      series,
    },
  ];
}

export const view: View<Rates> = {
  table(result) {
    const { time, donor, orders } = result;
    if (!time || !donor) return columnsByOrder(result);
    return [
      { name: 'time', values: time },
      ...donor.resummed.map((values, k) => ({
        name: `donor_order_${orders[k]}`,
        values,
        source: `donor.resummed.${k}.*`,
      })),
      ...(donor.exact ? [{ name: 'donor_exact', values: donor.exact, source: 'donor.exact.*' }] : []),
    ];
  },

  figures(result) {
    const { orders } = result;
    const x = { label: 'order in the hopping', unit: '' };
    const rate = unitLabels(result.job.units).rate;
    const approaching = (name: string, key: (typeof WAYS)[number] | 'donor_equilibrium', colour: number): Series[] => [
      {
        label: `${name}, resummed`,
        x: orders,
        y: result[key].resummed,
        source: `${key}.resummed.*`,
        style: 'points',
        colour,
      },
      {
        label: `${name}, exact`,
        x: orders,
        y: orders.map(() => result[key].exact),
        source: `${key}.exact`,
        style: 'dashed',
        colour,
      },
    ];
    return [
      ...donorFigures(result),
      {
        id: 'resummed-rates',
        title: 'Resummed rates',
        x,
        y: { label: 'rate', unit: rate },
        series: WAYS.flatMap((way, colour) => approaching(way, way, colour)),
      },
      {
        id: 'rate-terms',
        title: 'Terms of the expansion',
        x,
        y: { label: 'size of the term', unit: rate, log: true },
        series: WAYS.map((way) => ({
          label: way,
          x: orders,
          y: result[way].terms.map((term) => (term ? Math.abs(term) : null)),
          style: 'points',
        })),
      },
      {
        id: 'donor-equilibrium',
        title: 'Equilibrium population of the donor',
        x,
        y: { label: `population of ${siteName(result.job, 0)}`, unit: '' },
        series: approaching('donor', 'donor_equilibrium', 0),
      },
    ];
  },

  headlines({ orders, forward, backward, donor_equilibrium: equilibrium, job }) {
    const shown = orders.map((_, k) => k).filter((k) => k < HEADLINE_ORDERS || k === orders.length - 1);
    const lines = (name: string, key: string, { resummed, exact }: typeof equilibrium, unit: string) => [
      ...shown.map((k) => ({
        label: `${name}, order ${orders[k]}`,
        value: resummed[k],
        unit,
        source: `${key}.resummed.${k}`,
      })),
      ...(exact === null ? [] : [{ label: `${name}, exact`, value: exact, unit, source: `${key}.exact` }]),
    ];
    const { rate } = unitLabels(job.units);
    const last = orders.length - 1;
    return [
      ...lines('forward rate', 'forward', forward, rate),
      backward.exact === null
        ? {
            label: `backward rate, order ${orders[last]}`,
            value: backward.resummed[last],
            unit: rate,
            source: `backward.resummed.${last}`,
          }
        : { label: 'backward rate, exact', value: backward.exact, unit: rate, source: 'backward.exact' },
      ...lines('donor equilibrium', 'donor_equilibrium', equilibrium, ''),
    ];
  },
};
