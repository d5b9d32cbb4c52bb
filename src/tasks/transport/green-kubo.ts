import type { TaskContext } from '../../run/task.js';
import { pace, type Steps } from '../../solvers/steps.js';
import type { Correlation } from './correlation.js';
import {
  type Curve,
  continuedCurve,
  directEstimate,
  type Estimate,
  fadedCurve,
  hasDecayed,
  kernelEstimate,
} from './diffusion.js';
import { currentEquation, type MoriEquation } from './mori.js';

/** C over all time, and its integral. */
export interface GreenKubo {
  estimate: Estimate;
  from: 'integral' | 'kernel';
  curve: Curve;
  /** If it was needed. */
  equation: MoriEquation | undefined;
}

/** Runs long work on the host with progress reports, so that it can be stopped. */
export function paced<T>({ progress }: TaskContext<unknown>, steps: Steps<T>): Promise<T> {
  return pace(steps, (fraction) => progress({ fraction }));
}

/** The integral as it stands, or continued by the kernel if that is surer and the continuation dies away. */
export function* greenKubo(correlation: Correlation): Steps<GreenKubo> {
  const direct = directEstimate(correlation);
  const equation = hasDecayed(direct) ? undefined : yield* currentEquation(correlation);
  const estimate = equation && kernelEstimate(equation);
  const curve = equation && estimate && estimate.error < direct.error && (yield* continuedCurve(correlation, equation));
  if (estimate && curve) return { estimate, from: 'kernel', curve, equation };
  return { estimate: direct, from: 'integral', curve: fadedCurve(correlation), equation };
}
