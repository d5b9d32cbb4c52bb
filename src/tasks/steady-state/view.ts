import { siteKeys, siteName } from '../../job/labels.js';
import { type Figure, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { withConductance } from '../../solvers/leads/sweep-view.js';
import { leadColumns, leadFigures, leadHeadlines } from '../../solvers/leads/view.js';
import type { SteadyStateOutput } from './output.js';
import type { SteadyStateSpec } from './schema.js';

type SteadyState = Result<SteadyStateOutput, SteadyStateSpec>;

const MOST_POPULATIONS_SHOWN = 8;
/** An imaginary part below this share of the tolerance is not worth a headline. */
const ROUNDING_SHARE = 1e-3;

function currentUnit({ job }: SteadyState): string {
  const { energy, time } = unitLabels(job.units);
  return job.units === 'natural' ? 'E²/ħ' : `${energy}/${time}`;
}

/** A lone bath takes no heat, unless a channel or a lead supplies it. */
function hasCurrents({ job, heat_currents }: SteadyState): boolean {
  return heat_currents.length > (job.lindblad?.length || job.leads ? 0 : 1);
}

function counted(values: number[]): number[] {
  return values.map((_, k) => k + 1);
}

/** The real and the imaginary part of each observable. */
function observedIn({ observables = {} }: SteadyState) {
  return Object.entries(observables).flatMap(([name, mean]) =>
    (['re', 'im'] as const).map((part) => ({ name, part, value: mean[part], source: `observables.${name}.${part}` })),
  );
}

export const view: View<SteadyState> = {
  // One row: a steady state has no time, and a sweep adds a row for each point.
  table: (result, { rho, populations, heat_currents } = result, key = siteKeys(result.job)) => [
    ...leadColumns(result),
    ...observedIn(result).map(({ name, part, value, source }) => ({
      name: `${name}_${part}`,
      values: [value],
      source,
    })),
    ...populations.map((value, site) => ({
      name: `population_${key(site)}`,
      values: [value],
      source: `populations.${site}`,
    })),
    ...heat_currents.map((value, bath) => ({
      name: `heat_current_${bath + 1}`,
      values: [value],
      source: `heat_currents.${bath}`,
    })),
    ...populations.flatMap((_, i) =>
      counted(populations)
        .slice(i + 1)
        .flatMap((j) =>
          (['re', 'im'] as const).map((part) => ({
            name: `rho_${key(i)}_${key(j - 1)}_${part}`,
            values: [rho[part][i][j - 1]],
            source: `rho.${part}.${i}.${j - 1}`,
          })),
        ),
    ),
  ],

  figures(result) {
    const { populations, heat_currents } = result;
    const state: Figure = {
      id: 'steady-populations',
      title: 'Steady populations',
      x: {
        ...(result.occupations ? { label: 'Fock state' } : { label: 'site', names: result.job.system.labels }),
        unit: '',
        range: [0.5, populations.length + 0.5],
      },
      y: { label: 'population', unit: '' },
      series: [
        { label: 'population', x: counted(populations), y: populations, source: 'populations.*', style: 'bars' },
      ],
    };
    const currents: Figure = {
      id: 'heat-currents',
      title: 'Heat current into each bath',
      x: { label: 'bath', unit: '', range: [0.5, heat_currents.length + 0.5] },
      y: { label: 'heat current', unit: currentUnit(result) },
      series: [
        {
          label: 'heat current',
          x: counted(heat_currents),
          y: heat_currents,
          source: 'heat_currents.*',
          style: 'bars',
        },
      ],
    };
    return [...leadFigures(result), state, ...(hasCurrents(result) ? [currents] : [])];
  },

  headlines: (result) => [
    ...leadHeadlines(result),
    ...observedIn(result)
      .filter(({ part, value }) => part === 're' || Math.abs(value) > result.job.tolerance * ROUNDING_SHARE)
      .map(({ name, part, value, source }) => ({
        label: `${part === 'im' ? 'Im ' : ''}⟨${name}⟩`,
        value,
        unit: '',
        source,
      })),
    ...(hasCurrents(result) ? result.heat_currents : []).map((value, bath) => ({
      label: `heat current into bath ${bath + 1}`,
      value,
      source: `heat_currents.${bath}`,
      unit: currentUnit(result),
    })),
    ...result.populations.slice(0, result.occupations ? 0 : MOST_POPULATIONS_SHOWN).map((value, site) => ({
      label: `population of ${siteName(result.job, site)}`,
      value,
      unit: '',
      source: `populations.${site}`,
    })),
  ],

  ofSweep: withConductance,
};
