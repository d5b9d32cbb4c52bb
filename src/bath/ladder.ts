import { type Complex, complex, magnitude, plus } from '../math/complex.js';
import { exactTransform } from './correlation.js';
import { transformOf } from './exponents.js';
import { type Peak, polePeakOf, tablePeaksOf } from './peaks.js';
import { memoryTime, resolutionOf } from './scales.js';
import { RELATIVE_BLUR, SPAN_BLUR } from './target.js';
import type { Bath, Expansion, ExpansionSettings } from './types.js';

/** A transition of the system that this bath drives. */
export interface Line {
  frequency: number;
  width: number;
  /** The error in ρ that an error in the transform of C(t) at this frequency leaves, per unit of the latter. */
  sensitivity: number;
}

/** What a job asks of a bath's expansion. */
export interface Demand {
  /** The time over which C(t) matters. */
  span: number;
  /** The system's largest Bohr frequency. */
  frequency: number;
  /** The result rests on long times, so detailed balance must hold. */
  stationary: boolean;
  lines?: Line[];
  /** The error in ρ that a fit may leave at a narrow line. */
  tolerance?: number;
  /** Awaited after each fit. */
  pause?(): Promise<void>;
}

/** An expansion with a larger error than this is not worth a run. */
const WORST_ERROR = 0.2;
/** Each rung has at most this share of the last one's error, so that the change between two measures the first. */
const GAIN = 0.4;
/** A stationary result needs the spectrum itself, so the span is this many resolutions at least. */
const STATIONARY_SPAN = 100;
/** The ladder ends when this many more terms, and as many as the last rung has, make no further rung. */
const FRUITLESS_TERMS = 12;
/** Of the system's lines, and of the bath's peaks. */
const MOST_PERIODS = 12;

/**
 * Ever better expansions, from the cheapest that holds at the system's narrow lines, until no better can be had. All are
 * fits with a terminator: for a given number of modes, a fit is free to be the Padé expansion, and is nearly always better.
 */
export async function* expansionLadder(bath: Bath, demand: Demand): AsyncGenerator<Expansion> {
  const { fitSequence } = await import('./fit/sequence.js');
  const { tolerance = 0 } = demand;
  const resolution = resolutionOf(bath, demand.frequency);
  const least = demand.stationary ? Math.max(memoryTime(bath), STATIONARY_SPAN * resolution) : resolution;
  const span = Math.max(demand.span, Number(least.toPrecision(2)));
  const lines = (demand.lines ?? [])
    .filter(({ frequency, width }) => width + SPAN_BLUR / span < RELATIVE_BLUR * frequency)
    .sort((a, b) => b.sensitivity - a.sensitivity);
  const sharpness = bath.rotating ? {} : sharpnessOf(bath, span, lines, tolerance);
  const missOf = lineCheck(bath, lines, span);
  // A terminator alone has no memory and no reorganization, so it is no start for a bath that has more than peaks.
  const isPeaksOnly = sharpness.exact_peaks && bath.densities.every(polePeakOf);
  let [wanted, lastRung] = [WORST_ERROR, Infinity];
  let best: Expansion | undefined;
  for (const fit of fitSequence(bath, { method: 'fit', terminator: true, span, resolution, ...sharpness })) {
    await demand.pause?.();
    const { terms = 0 } = fit.settings;
    const miss = missOf(fit);
    const isGood = terms === 0 ? isPeaksOnly || fit.error === 0 : fit.error <= wanted;
    if (isGood && miss <= tolerance) {
      yield fit;
      [wanted, lastRung] = [Math.min(WORST_ERROR, GAIN * fit.error), terms];
    } else if (terms >= lastRung + Math.max(FRUITLESS_TERMS, lastRung)) return;
    const error = Math.max(fit.error, miss);
    if (!best || error < best.error) best = { ...fit, error };
  }
  if (best && lastRung === Infinity) yield best;
}

/** The settings by which a fit resolves narrow lines and peaks. There are none for a smooth bath with broad lines. */
function sharpnessOf({ densities }: Bath, span: number, lines: Line[], tolerance: number) {
  const poles = densities.flatMap((density) => polePeakOf(density) ?? []);
  const centres = poles.map(({ frequency }) => frequency).sort((a, b) => a - b);
  const resolved = centres.filter((centre, k) => k === 0 || (centre - centres[k - 1]) * span > 1);
  // Where the span tells few of the peaks apart, a fit needs fewer modes than they have.
  const isExact = poles.length > 0 && 2 * resolved.length >= poles.length;
  const isSmoothed = ({ frequency, strength }: Peak) =>
    RELATIVE_BLUR * frequency * span > SPAN_BLUR && strength > tolerance / 3;
  const peaks = [...(isExact ? [] : poles), ...densities.flatMap(tablePeaksOf)]
    .filter(isSmoothed)
    .sort((a, b) => b.strength - a.strength);
  const periods = [lines, peaks].flatMap((list) =>
    list.slice(0, MOST_PERIODS).map(({ frequency }) => Number(((2 * Math.PI) / frequency).toPrecision(7))),
  );
  const settings: Pick<ExpansionSettings, 'periods' | 'exact_peaks'> = {};
  if (periods.length > 0) settings.periods = [...new Set(periods)];
  if (isExact) settings.exact_peaks = true;
  return settings;
}

/** The largest error in ρ that a fit leaves at these lines, to second order in the coupling. */
function lineCheck(bath: Bath, lines: Line[], span: number): (fit: Expansion) => number {
  const points: Complex[] = lines.flatMap(({ frequency, width }) =>
    [frequency, -frequency].map((at) => complex(width + SPAN_BLUR / span, at)),
  );
  const exact = points.length > 0 ? exactTransform(bath, points) : [];
  return ({ exponents }) =>
    points.reduce((most, point, k) => {
      const miss = magnitude(plus(transformOf(exponents, point), exact[k], -1));
      return Math.max(most, lines[k >> 1].sensitivity * miss);
    }, 0);
}
