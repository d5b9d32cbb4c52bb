import { type Series, unitLabels, type View } from '../../output/view.js';
import type { ComplexArray, Result } from '../../run/result.js';
import { complexColumns, peakOf } from '../../solvers/spectra/figure.js';
import type { CorrelationSpec } from './schema.js';
import type { CorrelationOutput } from './task.js';

function partsOf(symbol: string, key: string, x: number[], { re, im }: ComplexArray<number[]>): Series[] {
  const real = { label: `Re ${symbol}`, x, y: re, source: `${key}.re.*` };
  return im.some(Boolean) ? [real, { label: `Im ${symbol}`, x, y: im, source: `${key}.im.*` }] : [real];
}

export const view: View<Result<CorrelationOutput, CorrelationSpec>> = {
  table: ({ time, correlation, frequency, spectrum }) => [
    { name: 'time', values: time },
    ...complexColumns('correlation', correlation),
    { name: 'frequency', values: frequency },
    ...complexColumns('spectrum', spectrum),
  ],

  figures({ job, time, correlation, frequency, spectrum }) {
    const units = unitLabels(job.units);
    return [
      {
        id: 'correlation',
        title: 'Correlation function',
        x: { label: 'time', unit: units.time },
        y: { label: '⟨A(t) B(0)⟩', unit: '' },
        series: partsOf('C', 'correlation', time, correlation),
      },
      {
        id: 'spectrum',
        title: 'Spectrum',
        x: { label: 'frequency', unit: units.energy },
        y: { label: 'S(ω)', unit: units.time },
        series: partsOf('S', 'spectrum', frequency, spectrum),
      },
    ];
  },

  headlines({ job, correlation, frequency, spectrum }) {
    const sizes = spectrum.re.map((re, k) => Math.hypot(re, spectrum.im[k]));
    return [
      { label: 'Re ⟨A B⟩', value: correlation.re[0], unit: '', source: 'correlation.re.0' },
      { label: 'peak of the spectrum', value: peakOf(frequency, sizes), unit: unitLabels(job.units).energy },
    ];
  },
};
