import { correlationAt, noiseSpectrumAt } from '../../bath/correlation.js';
import { RunError } from '../../errors.js';
import type { Complex } from '../../math/complex.js';
import { rowSumNorm } from '../../math/complex-matrix.js';
import { integralWeights, NODE_INTEGRALS, NODES, roughnessOf, seriesThrough } from '../../math/panel.js';
import { combination } from './combination.js';
import { drainOf, magnitudesOf, type Rates, type SecularSystem } from './secular.js';

/** A panel spans at most this many radians of the highest Bohr frequency, and one decay time. */
export const PANEL_RADIANS = 4;
/** The error that a panel may add to a rate, relative to the bath's rates. */
const RATE_ACCURACY = 1e-9;
/** Panels double from this share of the time scale, since C(t) may be singular at 0. */
const FIRST_PANEL = 2 ** -16;

/** Where the next panel starts. */
export interface Clock {
  time: number;
  /** The length to try first. */
  length: number;
  rates: Rates;
}

/** An interval of time on which the rates, and the solution, are polynomials. */
export interface RatePanel {
  start: number;
  length: number;
  /** At each node. */
  rates: Rates[];
  /** The largest rate at which a state is left, whatever the signs of γ. */
  activity: number;
  next: Clock;
}

/** γ(ω, ∞) = 2 J(ω) [1 + n(ω)] */
export function markovianRates({ baths, frequencies }: SecularSystem): Rates {
  return new Float64Array(baths.flatMap((bath) => frequencies.map((omega) => 2 * noiseSpectrumAt(bath, omega))));
}

/**
 * The rates γ(ω, t) = 2 Re ∫₀ᵗ e^(iωs) C(s) ds (Rebentrost et al. 2009, Eq. 13) or their limits, panel after panel.
 * The panels do not depend on when the run ends, so a run that is continued gives the numbers of an unbroken one.
 */
export class RateSchedule {
  private readonly longest: number;
  private readonly timeScale: number;
  private readonly allowedErrors: number[];

  /** `outputStep` sets the time scale of a system that has none of its own. */
  constructor(
    private readonly system: SecularSystem,
    private readonly markovian: boolean,
    outputStep: number,
  ) {
    this.longest = PANEL_RADIANS / system.energies[system.size - 1];
    this.timeScale = Math.min(this.longest, outputStep);
    // t · |C(t)| peaks at the size of the largest rates.
    const probes = Array.from({ length: 24 }, (_, k) => this.timeScale * 2 ** (3 - k));
    this.allowedErrors = system.baths.map(
      (bath) => RATE_ACCURACY * Math.max(...probes.map((time) => time * Math.abs(correlationAt(bath, time).re))),
    );
  }

  start(): Clock {
    const limits = markovianRates(this.system);
    // The terminator of given exponents is white noise, which acts at once.
    const { baths, frequencies } = this.system;
    const white = limits.map((_, k) => 2 * (baths[Math.floor(k / frequencies.length)].given?.terminator ?? 0));
    return this.markovian
      ? { time: 0, length: this.timeScale, rates: limits }
      : { time: 0, length: FIRST_PANEL * this.timeScale, rates: white };
  }

  panelAt(clock: Clock): RatePanel {
    const { system } = this;
    for (let length = Math.min(clock.length, this.longest); clock.time + length > clock.time; length /= 2) {
      const slopes = this.markovian ? [] : this.slopesOn(clock.time, length);
      if (!slopes) continue;
      const ratesAt = (weights: number[]) => combination(slopes, weights, length, clock.rates);
      const rates = NODE_INTEGRALS.map(ratesAt);
      const activity = rowSumNorm(drainOf(system, magnitudesOf(rates))) + rowSumNorm(system.channelDrain);
      if (!(activity * length <= 1)) continue;
      const next = {
        time: clock.time + length,
        length: Math.min(2 * length, 0.95 / activity),
        rates: ratesAt(integralWeights(1, 1)),
      };
      return { start: clock.time, length, rates, activity, next };
    }
    throw new RunError(
      `The rates cannot be resolved near t = ${clock.time.toPrecision(4)}. Check the baths and their units.`,
    );
  }

  /** γ̇ at each node, unless the panel is too long for C(t). */
  private slopesOn(start: number, length: number): Rates[] | undefined {
    const { baths, frequencies } = this.system;
    const nodes = NODES.map((position) => start + position * length);
    const correlations: Complex[][] = baths.map((bath) => nodes.map((time) => correlationAt(bath, time)));
    const series = correlations.map((values) => seriesThrough(values.map(({ re, im }) => [re, im])));
    if (series.some((each, bath) => length * roughnessOf(each) > this.allowedErrors[bath])) return undefined;
    const count = frequencies.length;
    return nodes.map((time, node) => {
      const slopes = new Float64Array(baths.length * count);
      for (let k = count >> 1; k < count; k++) {
        const cosine = 2 * Math.cos(frequencies[k] * time);
        const sine = 2 * Math.sin(frequencies[k] * time);
        for (let bath = 0; bath < baths.length; bath++) {
          const { re, im } = correlations[bath][node];
          slopes[bath * count + k] = cosine * re - sine * im;
          slopes[bath * count + count - 1 - k] = cosine * re + sine * im;
        }
      }
      return slopes;
    });
  }
}
