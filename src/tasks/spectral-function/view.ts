import { type Figure, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { withConductance } from '../../solvers/leads/sweep-view.js';
import { leadHeadlines } from '../../solvers/leads/view.js';
import type { SpectralFunctionSpec } from './schema.js';
import type { SpectralFunctionOutput } from './task.js';

type SpectralFunction = Result<SpectralFunctionOutput, SpectralFunctionSpec>;

const FIGURE = 'spectral-function';

function curvesOf({ spectral_function }: SpectralFunction) {
  return spectral_function[0].map((_, i) => ({
    number: i + 1,
    values: spectral_function.map((row) => row[i]),
    source: `spectral_function.*.${i}`,
  }));
}

export const view: View<SpectralFunction> = {
  table: (result) => [
    { name: 'frequency', values: result.frequency },
    ...curvesOf(result).map(({ number, values, source }) => ({ name: `spectral_function_${number}`, values, source })),
  ],

  figures(result) {
    const { energy } = unitLabels(result.job.units);
    const curves = curvesOf(result);
    // Equal curves, as of two spins, would hide each other.
    const series = curves.flatMap(({ number, values, source }) => {
      const twins = curves
        .filter((other) => other.values.every((value, w) => value === values[w]))
        .map((other) => other.number);
      const label = `orbital${twins.length > 1 ? 's' : ''} ${twins.join(', ')}`;
      return twins[0] === number ? { label, x: result.frequency, y: values, source } : [];
    });
    const [x, y] = [
      { label: 'frequency', unit: energy },
      { label: 'A(ω)', unit: `1/${energy}` },
    ];
    return [{ id: FIGURE, title: 'Spectral function', x, y, series }];
  },

  headlines: (result) => leadHeadlines(result),
  ofSweep(plain) {
    const sweep = withConductance(plain);
    const rankOf = ({ id }: Figure) => (id.startsWith(FIGURE) ? 0 : 1);
    return { ...sweep, figures: (result) => sweep.figures(result).toSorted((a, b) => rankOf(a) - rankOf(b)) };
  },
};
