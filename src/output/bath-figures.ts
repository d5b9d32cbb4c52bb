import { correlationAt, spectralDensityAt } from '../bath/correlation.js';
import { shapeOf } from '../bath/densities/catalogue.js';
import { expandBath } from '../bath/expand.js';
import { correlationOf } from '../bath/exponents.js';
import type { Bath, Exponents, SpectralDensity } from '../bath/types.js';
import { buildModel } from '../job/model.js';
import type { Job } from '../job/schema/job.js';
import { magnitude } from '../math/complex.js';
import { evenlySpaced } from '../math/interpolation.js';
import { type Figure, type Series, unitLabels } from './view.js';

const MOST_BATHS = 4;
const SAMPLES = 240;
/** C(t) is drawn until it stays below this share of its early size, or until the samples would miss its oscillations. */
const DECAYED = 0.02;
const MOST_PERIODS = 25;

interface NamedBath {
  bath: Bath;
  /** Its place in the job. */
  index: number;
  /** Empty for the only bath. */
  name: string;
}

const reachOf = (density: SpectralDensity) => shapeOf(density).reach;

/** Dense wherever any one term has its structure, so that no narrow peak falls between two samples. */
function frequenciesOf({ densities }: Bath, reach: number): number[] {
  const own = densities.flatMap(
    (density) => shapeOf(density).features ?? evenlySpaced(0, reachOf(density), SAMPLES / 2 + 1),
  );
  return [...evenlySpaced(0, reach, SAMPLES + 1), ...own]
    .filter((value) => value >= 0 && value <= reach)
    .sort((a, b) => a - b);
}

function densityFigure(baths: NamedBath[], energy: number, unit: string): Figure {
  const reach = Math.max(...baths.flatMap(({ bath }) => bath.densities.map(reachOf)));
  return {
    id: 'spectral density',
    title: 'Spectral density',
    x: { label: 'ω', unit },
    y: { label: 'J(ω)', unit },
    series: baths.map(({ bath, name }, k) => {
      const frequencies = frequenciesOf(bath, reach);
      return {
        label: name || 'J(ω)',
        // Baths at different temperatures often share a density, and a full line would hide the one below.
        style: k === 0 ? 'line' : 'dashed',
        x: frequencies.map((frequency) => frequency / energy),
        y: frequencies.map((frequency) => spectralDensityAt(bath, frequency) / energy),
      };
    }),
  };
}

function decayTime(bath: Bath): number {
  const reaches = bath.densities.map(reachOf);
  const early = 1 / Math.max(...reaches);
  const latest = (2 * Math.PI * MOST_PERIODS) / Math.min(...reaches);
  const size = magnitude(correlationAt(bath, early));
  let end = 8 * early;
  for (let time = end; time < latest; time *= 1.1) {
    if (magnitude(correlationAt(bath, time)) > DECAYED * size) end = 1.2 * time;
  }
  return end;
}

function correlationFigure(
  { bath, index, name }: NamedBath,
  exponents: Exponents | undefined,
  job: Job,
  energy: number,
): Figure {
  // A fit is not meant to hold beyond its span, and no run sees C(t) beyond its end.
  const end = Math.min(decayTime(bath), job.baths[index].expansion?.span || job.time?.end || Infinity);
  // Crowded towards 0, which is left out: there Re C of a Drude bath is infinite.
  const times = evenlySpaced(0, 1, 2 * SAMPLES + 1).map((share) => end * (0.002 + 0.998 * share ** 1.5));
  const sparse = times.filter((_, k) => k % 10 === 0);
  const exact = times.map((time) => correlationAt(bath, time));
  const expanded = exponents && sparse.map((time) => correlationOf(exponents, time));
  const series = (['re', 'im'] as const).flatMap((part, colour): Series[] => {
    const scaled = (values: typeof exact) => values.map((value) => value[part] / energy ** 2);
    const line = { label: part === 're' ? 'Re C' : 'Im C', x: times, y: scaled(exact), colour };
    return expanded ? [line, { label: '', x: sparse, y: scaled(expanded), colour, style: 'points' }] : [line];
  });
  const units = unitLabels(job.units);
  const count = exponents?.modes.length;
  const expansion = `${count} exponent${count === 1 ? '' : 's'}${exponents?.terminator ? ' (terminator not drawn)' : ''}`;
  return {
    id: `bath correlation ${name}`.trim(),
    title: `Correlation function of ${name || 'the bath'}`,
    x: { label: 'time', unit: units.time, range: [0, end] },
    y: { label: 'C(t)', unit: units.energy === 'cm⁻¹' ? 'cm⁻²' : `${units.energy}²` },
    series,
    keys: exponents && [
      { label: 'exact', style: 'line' },
      { label: expansion, style: 'points' },
    ],
  };
}

/** J(ω), and C(t) beside each expansion that the job pins, for its first few distinct baths. */
export async function bathFigures(job: Job): Promise<Figure[]> {
  const { baths, units } = buildModel(job);
  const distinct = new Map<string, number>();
  for (let index = 0; index < baths.length && distinct.size < MOST_BATHS; index++) {
    const key = JSON.stringify({ ...job.baths[index], coupling: undefined });
    if (!distinct.has(key) && !baths[index].given) distinct.set(key, index);
  }
  if (distinct.size === 0) return [];
  const named = [...distinct.values()].map((index) => ({
    bath: baths[index],
    index,
    name: distinct.size > 1 ? `bath ${index + 1}` : '',
  }));
  const figures = [densityFigure(named, units.energy, unitLabels(job.units).energy)];
  for (const one of named) {
    const settings = job.baths[one.index].expansion;
    const expansion = settings && (await expandBath(one.bath, settings, job.time?.end ?? 0, job.tolerance));
    figures.push(correlationFigure(one, expansion?.exponents, job, units.energy));
  }
  return figures;
}
