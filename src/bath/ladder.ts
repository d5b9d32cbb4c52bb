import { memoryTime, resolutionOf } from './scales.js';
import type { Bath, Expansion } from './types.js';

/** What a job asks of a bath's expansion. */
interface Demand {
  /** The time over which C(t) matters. */
  span: number;
  /** The system's largest Bohr frequency. */
  frequency: number;
  /** The result rests on long times, so detailed balance must hold. */
  stationary: boolean;
}

/** An expansion with a larger error than this is not worth a run. */
const WORST_ERROR = 0.2;
/** Each rung has at most this share of the last one's error, so that the change between two measures the first. */
const GAIN = 0.4;
/** A stationary result needs the spectrum itself, so the span is this many resolutions at least. */
const STATIONARY_SPAN = 100;

/**
 * Ever better expansions, from the cheapest sensible one, until no better can be had. All are fits with a terminator:
 * for a given number of modes, a fit is free to be the Padé expansion, and is nearly always better.
 */
export async function* expansionLadder(bath: Bath, demand: Demand): AsyncGenerator<Expansion> {
  const { fitSequence } = await import('./fit/sequence.js');
  const resolution = resolutionOf(bath, demand.frequency);
  const least = demand.stationary ? Math.max(memoryTime(bath), STATIONARY_SPAN * resolution) : resolution;
  const span = Math.max(demand.span, Number(least.toPrecision(2)));
  let wanted = WORST_ERROR;
  let skipped: Expansion | undefined;
  for (const fit of fitSequence(bath, { method: 'fit', terminator: true, span, resolution })) {
    // A terminator alone has no memory and no reorganization, so it is no start for a coupled bath.
    if (fit.error > wanted || (fit.settings.terms === 0 && fit.error > 0)) skipped = fit;
    else {
      yield fit;
      wanted = GAIN * fit.error;
    }
  }
  if (skipped && wanted === WORST_ERROR) yield skipped;
}
