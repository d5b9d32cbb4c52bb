import { type Axis, type Figure, type Headline, type Series, unitLabels, type View } from '../../output/view.js';
import type { ComplexArray, Result } from '../../run/result.js';
import { complexColumns } from '../../solvers/spectra/figure.js';
import type { Values } from './output.js';
import type { TransportSpec } from './schema.js';
import type { TransportOutput } from './task.js';

type Transport = Result<TransportOutput, TransportSpec>;

const STARTS = [
  ['franck_condon', 'Franck–Condon'],
  ['relaxed', 'relaxed'],
] as const;

function unitsOf({ job }: Transport) {
  const natural = { area: 'L²', current: 'L²E²/ħ²', diffusion: 'L²E/ħ', mobility: 'eL²/ħ' };
  const physical = { area: 'Å²', current: 'Å²/fs²', diffusion: 'Å²/fs', mobility: 'cm²/Vs' };
  return { ...unitLabels(job.units), ...(job.units === 'natural' ? natural : physical) };
}

function parts(x: number[], values: ComplexArray<Values> | undefined, key?: string): Series[] {
  return [
    ...line('real part', x, values?.re, { source: key && `${key}.re.*` }),
    ...line('imaginary part', x, values?.im, { source: key && `${key}.im.*` }),
  ];
}

/** Nothing where a result lacks the values, as an average over disorder may. */
function line(label: string, x: number[], y: Values | undefined, rest?: Pick<Series, 'style' | 'source'>): Series[] {
  return y ? [{ label, x, y, ...rest }] : [];
}

function marker(label: string, x: number | null | undefined): { x: number; label: string }[] {
  return typeof x === 'number' ? [{ x, label }] : [];
}

function currentFigures(result: Transport): Figure[] {
  const { time, mori, augmented, extended, running_diffusion: running, job } = result;
  const units = unitsOf(result);
  const x = { label: 'time', unit: units.time };
  const isExtended = (job.task.cutoff ?? job.task.extend_to) !== undefined;
  const lifetime = marker('τ_K', mori?.lifetime);
  // D from a short kernel has poles.
  const top = (running ?? []).reduce((most, value) => Math.max(most, value), result.diffusion ?? 0);
  const bottom = (running ?? []).reduce((least, value) => Math.min(least, value), 0);
  return [
    {
      id: 'current',
      title: 'Current autocorrelation',
      x,
      y: { label: '⟨J(t) J(0)⟩', unit: units.current },
      series: [
        ...parts(time, result.current, 'current'),
        ...(isExtended && extended
          ? line('real part, from the cut kernel', extended.time, extended.current.re, { style: 'dashed' })
          : []),
      ],
    },
    {
      id: 'running-diffusion',
      title: 'Convergence of the diffusion constant',
      x: { label: 'end of the integral, or cutoff of the kernel', unit: units.time },
      y: { label: 'D', unit: units.diffusion, range: [bottom, 1.5 * top] },
      series: [
        ...line('integral of C', time, running, { source: 'running_diffusion.*' }),
        ...line('from the kernel', time, mori?.diffusion, { style: 'dashed' }),
        ...line('from the augmented kernel', time, augmented?.diffusion, { style: 'dashed' }),
      ],
      markers: [...marker('t_eq', mori?.settling_time), ...lifetime],
    },
    {
      id: 'current-kernel',
      title: 'Memory kernel of the current',
      x,
      y: { label: 'K(t)', unit: units.kernel },
      series: parts(time, mori?.kernel),
      markers: lifetime,
    },
  ];
}

function spectralFigures(result: Transport): Figure[] {
  const { time, frequency = [], conductivity, kubo, fits } = result;
  const units = unitsOf(result);
  const x = { label: 'frequency', unit: units.energy };
  const fitted: Axis = {
    label: 'time',
    unit: units.time,
    range: fits && [0, Math.min(fits.end, time[time.length - 1])],
  };
  return [
    {
      id: 'conductivity',
      title: 'AC conductivity of one carrier',
      x,
      y: { label: 'σ(ω)', unit: units.mobility },
      series: parts(frequency, conductivity, 'conductivity'),
    },
    {
      id: 'kubo-current',
      title: 'Kubo-transformed current autocorrelation',
      x: fitted,
      y: { label: 'C_Kubo(t)', unit: units.current },
      series: [
        ...line('exact', time, kubo?.current, { source: 'kubo.current.*' }),
        ...line('Drude', time, fits?.drude.current, { style: 'dashed' }),
        ...line('Drude–Smith', time, fits?.drude_smith.current, { style: 'dashed' }),
        ...line('two damped cosines', time, fits?.damped_cosines.current, { style: 'dashed' }),
      ],
    },
    {
      id: 'kubo-kernel',
      title: 'Kubo kernel',
      x,
      y: { label: 'Re K(ω)', unit: units.rate },
      series: line('real part', frequency, kubo?.kernel?.re),
      markers: [...marker('mean', kubo?.mean), ...marker('end of the window', kubo?.window?.[1])],
    },
  ];
}

function spreadingFigures(result: Transport): Figure[] {
  const { population_route: route, diffusion } = result;
  if (!route) return [];
  const units = unitsOf(result);
  const x = { label: 'time', unit: units.time };
  const series = (key: 'msd' | 'running_diffusion') =>
    STARTS.flatMap(([start, name]) =>
      line(`${name} start`, route.time, route[start]?.[key], { source: `population_route.${start}.${key}.*` }),
    );
  const ends = [0, route.time[route.time.length - 1]];
  return [
    {
      id: 'spreading-slope',
      title: 'Diffusion constant by the population route',
      x,
      y: { label: '½ d MSD/dt', unit: units.diffusion },
      series: [
        ...series('running_diffusion'),
        ...line('from the current', ends, [diffusion, diffusion], { style: 'dashed', source: 'diffusion' }),
      ],
    },
    {
      id: 'spreading',
      title: 'Mean squared displacement',
      x,
      y: { label: 'MSD', unit: units.area },
      series: series('msd'),
    },
  ];
}

function backMappingFigures({ back_mapping: mapping }: Transport): Figure[] {
  if (!mapping) return [];
  const { contours, grid, eta_over_v: eta, cutoff_over_v: cutoff } = mapping;
  const nodes = grid.cutoff_over_v.flatMap((x) => grid.eta_over_v.map((y) => [x, y]));
  return [
    {
      id: 'back-mapping',
      title: 'Holstein parameters from the cumulants of K(ω)',
      x: { label: 'ω_c/v', unit: '' },
      y: { label: 'η/v', unit: '' },
      series: [
        ...line('same mean', contours.cutoff_over_v, contours.mean),
        ...line('same variance', contours.cutoff_over_v, contours.variance, { style: 'dashed' }),
        ...line(
          'grid',
          nodes.map(([x]) => x),
          nodes.map(([, y]) => y),
          { style: 'points' },
        ),
        ...(cutoff === null ? [] : line('inferred', [cutoff], [eta], { style: 'points' })),
      ],
    },
  ];
}

export const view: View<Transport> = {
  table({ time, current, running_diffusion, mori, frequency, conductivity, kubo, population_route, back_mapping }) {
    const column = (name: string, values: Values | undefined, key = name) =>
      values?.length ? [{ name, values, source: `${key}.*` }] : [];
    const columns = (name: string, values: ComplexArray<Values> | undefined) =>
      values?.re.length ? complexColumns(name, values as ComplexArray<number[]>) : [];
    return [
      ...column('time', time),
      ...columns('current', current),
      ...column('running_diffusion', running_diffusion),
      ...columns('kernel', mori?.kernel),
      ...column('kubo_current', kubo?.current, 'kubo.current'),
      ...column('frequency', frequency),
      ...columns('conductivity', conductivity),
      ...columns('kubo_kernel', kubo?.kernel),
      ...column('msd_time', population_route?.time),
      ...STARTS.flatMap(([start]) =>
        column(`msd_${start}`, population_route?.[start]?.msd, `population_route.${start}.msd`),
      ),
      ...(['reorganization', 'cutoff', 'mean', 'variance'] as const).flatMap((key) =>
        column(`back_mapping_${key}`, back_mapping && [back_mapping[key]]),
      ),
    ];
  },

  figures(result) {
    const [current, ...memory] = currentFigures(result);
    const [conductivity, ...kubo] = spectralFigures(result);
    const all = [...backMappingFigures(result), ...spreadingFigures(result), current, conductivity, ...memory, ...kubo];
    return all.filter(({ series }) => series.some(({ x }) => x.length > 0));
  },

  headlines(result) {
    const { mori, augmented, fits, population_route: route, back_mapping: mapping } = result;
    const units = unitsOf(result);
    const simulated = result.time.length > 0;
    const rows: [string, number | null | undefined, string, string?][] = [
      ['mobility', simulated ? result.mobility : undefined, units.mobility, 'mobility'],
      ['diffusion constant', simulated ? result.diffusion : undefined, units.diffusion, 'diffusion'],
      ...STARTS.map(([start, name]): (typeof rows)[number] => [
        `mobility from a ${name} start`,
        route?.[start]?.mobility,
        units.mobility,
      ]),
      ['settling time t_eq', mori?.settling_time, units.time],
      ['kernel lifetime τ_K', mori?.lifetime, units.time],
      ['augmented kernel lifetime', augmented?.lifetime, units.time],
      ['Drude–Smith c', fits?.drude_smith.c, ''],
      ['Drude–Smith rate', fits?.drude_smith.rate, units.rate],
      ['inferred η/v', mapping?.eta_over_v, ''],
      ['inferred ω_c/v', mapping?.cutoff_over_v, ''],
    ];
    return rows.flatMap(([label, value, unit, source]): Headline[] =>
      value === undefined ? [] : [{ label, value, unit, source }],
    );
  },
};
