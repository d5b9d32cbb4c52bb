// Single precision: how far it errs in a trial, and when to leave it.
import { roundingError } from '../engine/rounding.js';
import type { Usage } from '../engine/session.js';
import type { Setup } from './setup.js';

interface Measured extends Pick<Usage, 'precision' | 'applications'> {
  growth?: number;
}

/** The share of the tolerance that rounding may take before a run that is free to choose goes on in double precision. */
const ROUNDING_SHARE = 0.25;

export function roundingOf({ precision, applications, growth }: Measured, { hierarchy }: Setup): number {
  return roundingError(precision, applications / (hierarchy?.members ?? 1), growth);
}

/** Whether the run may still move to double precision: no GPU was asked for by name, and it has not moved yet. */
export function mayDouble({ environment: { backend = 'auto' }, hierarchy }: Setup): boolean {
  return (backend === 'auto' || backend === 'cpu') && hierarchy !== undefined && !hierarchy.doublePrecision;
}

export function isTooRounded(trial: Measured, setup: Setup): boolean {
  return roundingOf(trial, setup) > ROUNDING_SHARE * setup.job.tolerance;
}

export function roundingWarning(trial: Measured, setup: Setup): string {
  const { growth = 1 } = trial;
  const cause = growth > 100 ? `, where deep ADOs reach ${growth.toExponential(0)} times ρ` : '';
  return `Single precision may err by ${roundingOf(trial, setup).toPrecision(1)} in this run${cause}: that takes the result past the tolerance of ${setup.job.tolerance}. Use the cpu backend, or auto.`;
}
