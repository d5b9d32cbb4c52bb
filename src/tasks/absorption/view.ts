import { unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { complexColumns, peakOf } from '../../solvers/spectra/figure.js';
import type { AbsorptionSpec } from './schema.js';
import type { AbsorptionOutput } from './task.js';

type Absorption = Result<AbsorptionOutput, AbsorptionSpec>;

const LINES: ('absorption' | 'fluorescence' | 'dichroism')[] = ['absorption', 'fluorescence'];
const WITH_DICHROISM: typeof LINES = [...LINES, 'dichroism'];

/** The line shapes that a result has, each with its response. */
function linesOf(result: Absorption, labels = LINES) {
  return labels.flatMap((label) => {
    const responseName = label === 'absorption' ? 'response' : (`${label}_response` as const);
    const [shape, response] = [result[label], result[responseName]];
    return shape && response ? { label, shape, responseName, response } : [];
  });
}

export const view: View<Absorption> = {
  table: (result) => [
    { name: 'frequency', values: result.frequency },
    ...linesOf(result, WITH_DICHROISM).map(({ label, shape }) => ({
      name: label,
      values: shape,
      source: `${label}.*`,
    })),
    { name: 'time', values: result.time },
    ...linesOf(result, WITH_DICHROISM).flatMap(({ responseName, response }) => complexColumns(responseName, response)),
  ],

  figures(result) {
    const units = unitLabels(result.job.units);
    const x = { label: 'frequency', unit: units.energy };
    const curvesOf = (labels: typeof LINES) =>
      linesOf(result, labels).map(({ label, shape }) => ({
        label,
        x: result.frequency,
        y: shape,
        source: `${label}.*`,
      }));
    const dichroism = {
      id: 'dichroism',
      title: 'Circular dichroism',
      x,
      y: { label: 'dichroism', unit: `μ² × length/${units.energy}` },
      series: curvesOf(['dichroism']),
    };
    return [
      {
        id: 'line-shape',
        title: 'Line shape',
        x,
        y: { label: 'line shape', unit: `μ²/${units.energy}` },
        series: curvesOf(LINES),
      },
      ...(result.dichroism ? [dichroism] : []),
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
