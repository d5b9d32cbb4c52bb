import { InputError, TooLargeError } from '../../errors.js';

/** The keys of a `gme` task that steer the analysis, in the job's time unit. */
export interface AnalysisSettings {
  /** Beyond this the generator is frozen and the kernel is zero. `auto` picks one for each, from the scan. */
  cutoff?: number | 'auto';
  /** The end of the extended dynamics; by default that of the map. Given alone, it implies `cutoff: auto`. */
  extend_to?: number;
  /** The spacing of the extended dynamics; by default that of the map. */
  extend_step?: number;
  /** Return every element of the extended state, not only the populations. */
  all_elements?: boolean;
  /** The spacing of the cutoffs in the scan; by default there are about a hundred. */
  scan_step?: number;
  /** Singular values of C up to this are dropped from its inverse; true means 1e-5. */
  pseudo_inverse?: boolean | number;
  /** Also give the discrete-time propagators and transfer tensors, with their own scan and extension. */
  discrete?: boolean;
}

export const LARGEST_SIZE = 256;
const MOST_NUMBERS = 20_000_000;
const MOST_EXTENDED_TIMES = 1_000_000;
const MOST_CUTOFFS = 2000;
const USUAL_CUTOFFS = 100;

export function isExtended({ cutoff, extend_to }: AnalysisSettings): boolean {
  return cutoff !== undefined || extend_to !== undefined;
}

export function thresholdOf({ pseudo_inverse }: AnalysisSettings): number | undefined {
  return pseudo_inverse === true ? 1e-5 : pseudo_inverse || undefined;
}

/** A multiple or a whole fraction of the output step, so that cutoffs are round numbers. */
export function scanStepOf(settings: AnalysisSettings, times: number[]): number {
  const wanted = times[times.length - 1] / USUAL_CUTOFFS / times[1];
  return settings.scan_step ?? times[1] * (wanted > 1 ? Math.ceil(wanted - 1e-9) : 1 / Math.floor(1 / wanted + 1e-9));
}

/** Checks the settings against a map of this size at these times. Keys in messages start with `prefix`. */
export function checkSettings(settings: AnalysisSettings, times: number[], size: number, prefix: string): void {
  const end = times[times.length - 1];
  const { cutoff, extend_to = end, extend_step = times[1], scan_step } = settings;
  const positives = { extend_to, extend_step, scan_step, pseudo_inverse: thresholdOf(settings) };
  for (const [key, value] of Object.entries({
    ...positives,
    cutoff: cutoff === 'auto' ? undefined : cutoff || undefined,
  })) {
    if (value !== undefined && !(Number.isFinite(value) && value > 0)) {
      throw new InputError(prefix + key, `${value} is not a positive number`, 'Give one, or leave the key out');
    }
  }
  if (typeof cutoff === 'number' && cutoff > end * (1 + 1e-12)) {
    const remedy = 'Choose a shorter cutoff, or compute the map for longer';
    throw new InputError(`${prefix}cutoff`, `${cutoff} is beyond the end of the map, ${end}`, remedy);
  }
  if (scan_step !== undefined && end / scan_step > MOST_CUTOFFS) {
    const problem = `${scan_step} gives more than the limit of ${MOST_CUTOFFS} cutoffs`;
    throw new TooLargeError(`${prefix}scan_step`, problem, `Use at least ${end / MOST_CUTOFFS}`);
  }
  const mostTimes = Math.min(MOST_EXTENDED_TIMES, Math.floor(MOST_NUMBERS / size));
  if (isExtended(settings) && extend_to / extend_step > mostTimes) {
    const problem = `${extend_to} in steps of ${extend_step} is more than the limit of ${mostTimes} times`;
    throw new TooLargeError(`${prefix}extend_to`, problem, 'Set a larger extend_step');
  }
  if (size > LARGEST_SIZE) {
    const problem = `the map would be ${size} × ${size}, and the limit is ${LARGEST_SIZE} × ${LARGEST_SIZE}`;
    throw new TooLargeError(`${prefix}projector`, problem, 'Use the populations projector, or fewer sites');
  }
  const numbers = times.length * size * size * (settings.discrete ? 10 : 6);
  if (numbers > MOST_NUMBERS) {
    const problem = `${times.length} times of ${size} × ${size} matrices are ${numbers} numbers; the limit is ${MOST_NUMBERS}`;
    throw new TooLargeError('time.output_step', problem, 'Use a larger output step, which costs no accuracy');
  }
}
