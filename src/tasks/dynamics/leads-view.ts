// The view of `dynamics`, with the occupations and currents of a system of orbitals.
import { type Figure, unitLabels, type View } from '../../output/view.js';
import { leadHeadlines } from '../../solvers/leads/view.js';
import type { Dynamics } from './figures.js';
import { view as ofSites } from './view.js';

function curvesOf(result: Dynamics, key: 'occupations' | 'lead_currents') {
  const rows = result[key] ?? [[]];
  return rows[0].map((_, k) => ({ number: k + 1, values: rows.map((row) => row[k]), source: `${key}.*.${k}` }));
}

/** A Fock state as its occupations, such as |01⟩. */
function ketOf(state: number, orbitals: number): string {
  return `|${state.toString(2).padStart(orbitals, '0')}⟩`;
}

export const view: View<Dynamics> = {
  ...ofSites,

  table(result) {
    const [time, ...rest] = ofSites.table(result);
    const columns = (key: 'occupations' | 'lead_currents') =>
      curvesOf(result, key).map(({ number, values, source }) => ({
        name: `${key.slice(0, -1)}_${number}`,
        values,
        source,
      }));
    return [time, ...columns('occupations'), ...columns('lead_currents'), ...rest];
  },

  figures(result) {
    const { time, occupations, job } = result;
    if (!occupations) return ofSites.figures(result);
    const units = unitLabels(job.units);
    const figure = (key: 'occupations' | 'lead_currents', title: string, counted: string, y: Figure['y']): Figure => ({
      id: key,
      title,
      x: { label: 'time', unit: units.time },
      y,
      series: curvesOf(result, key).map(({ number, values, source }) => ({
        label: `${counted} ${number}`,
        x: time,
        y: values,
        source,
      })),
    });
    const named = (label: string) =>
      label.replace(/^site (\d+)$/, (_, number) => ketOf(number - 1, occupations[0].length));
    return [
      figure('occupations', 'Occupations', 'orbital', { label: 'occupation', unit: '' }),
      figure('lead_currents', 'Current from each lead', 'lead', { label: 'current', unit: units.rate }),
      ...ofSites
        .figures(result)
        .map((one) => ({ ...one, series: one.series.map((curve) => ({ ...curve, label: named(curve.label) })) })),
    ].filter(({ series, map }) => map || series.length > 0);
  },

  headlines(result) {
    const { time, occupations, lead_currents } = result;
    if (!occupations) return ofSites.headlines(result);
    const last = time.length - 1;
    return leadHeadlines(
      { ...result, occupations: occupations[last], lead_currents: lead_currents?.[last] },
      false,
    ).map((headline) => ({
      ...headline,
      label: `final ${headline.label}`,
      source: headline.source?.replace('.', `.${last}.`),
    }));
  },
};
