import { siteKeys, siteName } from '../../job/labels.js';
import { type Column, type Figure, type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { RedfieldOutput } from './output.js';

type Secular = Result<RedfieldOutput & { sampling_error?: Record<'populations' | 'exciton_populations', number[][]> }>;

const MOST_CURVES = 6;
const MOST_HEADLINES = 8;

const columnOf = (rows: number[][], k: number) => rows.map((row) => row[k]);

function populationColumns(name: string, rows: number[][] = [[]], key = (k: number) => String(k + 1)): Column[] {
  return rows[0].map((_, k) => ({ name: `${name}_${key(k)}`, values: columnOf(rows, k), source: `${name}s.*.${k}` }));
}

function populationCurves(result: Secular, key: 'populations' | 'exciton_populations'): Series[] {
  const errors = result.sampling_error?.[key];
  return result[key][0].map((_, k) => ({
    label: key === 'populations' ? siteName(result.job, k) : `exciton ${k + 1}`,
    x: result.time,
    y: columnOf(result[key], k),
    source: `${key}.*.${k}`,
    ...(errors && { error: columnOf(errors, k) }),
  }));
}

function coherenceCurves({ rho, time }: Secular): Series[] {
  if (!rho || rho.re[0].length < 2) return [];
  return [
    { label: 'Re ρ(1, 2)', x: time, y: rho.re.map((matrix) => matrix[0][1]), source: 'rho.re.*.0.1' },
    { label: 'Im ρ(1, 2)', x: time, y: rho.im.map((matrix) => matrix[0][1]), source: 'rho.im.*.0.1' },
  ];
}

/** Each rate, with its Markovian limit dashed in the same colour. */
function rateCurves(
  { time, rates }: Secular,
  curves: { label: string; bath: number; y: number[]; limit: number | null }[],
): Series[] {
  const stride = Math.ceil(curves.length / MOST_CURVES);
  return curves
    .filter((_, k) => (curves.length - 1 - k) % stride === 0)
    .flatMap(({ label, bath, y, limit }, colour): Series[] => {
      const name = rates.dephasing.length > 1 ? `bath ${bath + 1}, ${label}` : label;
      const markovian: Series = {
        label: `${name}, Markovian`,
        x: time,
        y: time.map(() => limit),
        style: 'dashed',
        colour,
      };
      return [{ label: name, x: time, y, colour }, ...(limit === null ? [] : [markovian])];
    });
}

/** Also the view of `jumps`, whose standard errors become bands and columns. */
export const view: View<Secular> = {
  table: (result) => [
    { name: 'time', values: result.time },
    ...populationColumns('population', result.populations, siteKeys(result.job)),
    ...populationColumns('exciton_population', result.exciton_populations),
    ...populationColumns('error_population', result.sampling_error?.populations, siteKeys(result.job)),
    ...populationColumns('error_exciton_population', result.sampling_error?.exciton_populations),
  ],

  figures(result) {
    const { rates, positivity_loss: loss } = result;
    const units = unitLabels(result.job.units);
    const figure = (id: string, title: string, label: string, unit: string, series: Series[]): Figure => ({
      ...{ id, title, series },
      x: { label: 'time', unit: units.time },
      y: { label, unit },
      ...(loss && { markers: [{ x: loss.time, label: 'positivity lost' }] }),
    });
    // A mean over disorder has no rates.
    const relaxation = (rates?.relaxation ?? []).flatMap((rows, bath) =>
      rates.frequency.map((frequency, k) => ({
        label: `ω = ${Number(frequency.toPrecision(3))} ${units.energy}`,
        ...{ bath, y: columnOf(rows, k), limit: rates.markovian.relaxation[bath][k] },
      })),
    );
    const dephasing = (rates?.dephasing ?? []).map((y, bath) => ({
      label: 'ω = 0',
      bath,
      y,
      limit: rates.markovian.dephasing[bath],
    }));
    return [
      figure('populations', 'Populations', 'population', '', populationCurves(result, 'populations')),
      figure(
        'exciton-populations',
        'Exciton populations',
        'population',
        '',
        populationCurves(result, 'exciton_populations'),
      ),
      figure('relaxation-rates', 'Relaxation rates', 'γ(ω, t)', units.rate, rateCurves(result, relaxation)),
      figure('dephasing-rates', 'Dephasing rate', 'γ(0, t)', units.rate, rateCurves(result, dephasing)),
      figure('first-coherence', 'Coherence of sites 1 and 2', 'matrix element', '', coherenceCurves(result)),
    ].filter(({ series }) => series.length > 0);
  },

  headlines: ({ mean_exciton_populations: means, positivity_loss: loss, job }) => [
    ...means.slice(0, means.length === 2 ? 1 : MOST_HEADLINES).map((value, k) => ({
      label: `mean population of exciton ${k + 1}`,
      value,
      unit: '',
      source: `mean_exciton_populations.${k}`,
    })),
    ...(loss ? [{ label: 'time when positivity is lost', value: loss.time, unit: unitLabels(job.units).time }] : []),
  ],
};
