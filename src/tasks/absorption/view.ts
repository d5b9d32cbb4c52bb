import { unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { complexColumns, peakOf } from '../../solvers/spectra/figure.js';
import type { AbsorptionSpec } from './schema.js';
import type { AbsorptionOutput } from './task.js';

type Absorption = Result<AbsorptionOutput, AbsorptionSpec>;

/** The line shapes that a result has, each with its response. */
function linesOf({ absorption, response, fluorescence, fluorescence_response }: Absorption) {
  const absorbed = { label: 'absorption', shape: absorption, responseName: 'response', response };
  if (!fluorescence || !fluorescence_response) return [absorbed];
  const responseName = 'fluorescence_response';
  return [absorbed, { label: 'fluorescence', shape: fluorescence, responseName, response: fluorescence_response }];
}

export const view: View<Absorption> = {
  table: (result) => [
    { name: 'frequency', values: result.frequency },
    ...linesOf(result).map(({ label, shape }) => ({ name: label, values: shape, source: `${label}.*` })),
    { name: 'time', values: result.time },
    ...linesOf(result).flatMap(({ responseName, response }) => complexColumns(responseName, response)),
  ],

  figures(result) {
    const units = unitLabels(result.job.units);
    return [
      {
        id: 'line-shape',
        title: 'Line shape',
        x: { label: 'frequency', unit: units.energy },
        y: { label: 'line shape', unit: `μ²/${units.energy}` },
        series: linesOf(result).map(({ label, shape }) => ({
          label,
          x: result.frequency,
          y: shape,
          source: `${label}.*`,
        })),
      },
      {
        id: 'response',
        title: 'Envelope of the response',
        x: { label: 'time', unit: units.time },
        y: { label: '|response|', unit: 'μ²' },
        series: linesOf(result).map(({ label, response: { re, im } }) => ({
          label,
          x: result.time,
          y: re.map((value, k) => Math.hypot(value, im[k])),
        })),
      },
    ];
  },

  headlines: (result) =>
    linesOf(result).map(({ label, shape }) => ({
      label: `${label} peak`,
      value: peakOf(result.frequency, shape),
      unit: unitLabels(result.job.units).energy,
    })),
};
