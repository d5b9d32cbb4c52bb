// How the occupations and currents of a steady state are shown.
import type { UnitNames } from '../../model/units.js';
import { type Column, type Figure, type Headline, unitLabels } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { LeadOutput } from './output.js';

type WithLeads = Result<Partial<LeadOutput>>;

export function conductanceUnit(units: UnitNames): string {
  const { rate, energy } = unitLabels(units);
  return units === 'natural' ? '1/ħ' : `${rate}/${energy}`;
}

/** The lists that a result has, each with its name in a table and the words for its entry number #. */
function listsOf(result: WithLeads) {
  const { units } = result.job;
  const lists = [
    { key: 'lead_currents', name: 'lead_current', words: 'current from lead #', unit: unitLabels(units).rate },
    {
      key: 'differential_conductance',
      name: 'differential_conductance',
      words: 'dI/dV of lead #',
      unit: conductanceUnit(units),
    },
    { key: 'occupations', name: 'occupation', words: 'orbital # occupation', unit: '' },
  ] as const;
  return lists.flatMap((list) =>
    (result[list.key] ?? []).map((value, k) => ({ ...list, value, number: k + 1, source: `${list.key}.${k}` })),
  );
}

export function leadColumns(result: WithLeads): Column[] {
  return listsOf(result).map(({ name, number, value, source }) => ({
    name: `${name}_${number}`,
    values: [value],
    source,
  }));
}

export function leadHeadlines(result: WithLeads, isSteady = true): Headline[] {
  // The steady current of a lone lead is zero but for rounding.
  const flows = !isSteady || result.lead_currents?.length !== 1;
  return listsOf(result)
    .filter(({ key }) => flows || key === 'occupations')
    .map(({ words, number, value, unit, source }) => ({
      label: words.replace('#', String(number)),
      value,
      unit,
      source,
    }));
}

export function leadFigures({ job, occupations = [], lead_currents = [] }: WithLeads): Figure[] {
  const bars = (source: string, title: string, counted: string, y: Figure['y'], values: number[]): Figure => ({
    id: `steady-${source}`,
    title,
    x: { label: counted, unit: '', range: [0.5, values.length + 0.5] },
    y,
    series: [{ label: y.label, x: values.map((_, k) => k + 1), y: values, source: `${source}.*`, style: 'bars' }],
  });
  const current = { label: 'current', unit: unitLabels(job.units).rate };
  return [
    ...(occupations.length > 0
      ? [bars('occupations', 'Steady occupations', 'orbital', { label: 'occupation', unit: '' }, occupations)]
      : []),
    ...(lead_currents.length > 1
      ? [bars('lead_currents', 'Current from each lead', 'lead', current, lead_currents)]
      : []),
  ];
}
