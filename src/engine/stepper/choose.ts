import { TooLargeError } from '../../errors.js';
import { type AnyEquation, stateSize } from '../../hierarchy/blocks.js';
import type { SpectrumEstimate } from '../../hierarchy/equation.js';
import type { Drive } from '../../model/model.js';
import type { Backend } from '../backend.js';
import { faberStepper } from './faber.js';
import { bestEllipse, type SeriesLimits } from './faber-series.js';
import { rungeKuttaStepper } from './runge-kutta.js';
import type { Stepper, StepperSetting } from './stepper.js';

const LIMITS: Record<Backend['precision'], SeriesLimits> = {
  double: { mostTerms: 160, accuracy: 1e-9, cancellation: 1e4 },
  single: { mostTerms: 64, accuracy: 1e-7, cancellation: 4 },
};
/** Short steps keep a filter's live set fresh. */
const FILTERED_STEP_TERMS = 32;
/** From this size a step takes long enough to be worth showing as it goes. */
const WATCHED_REALS = 1e6;
/** Reals updated between two looks at a GPU's results: some tenths of a second. */
const GPU_BLOCK_REALS = 2e9;
const ROUNDING = 1e-15;
const MOST_APPLICATIONS = 1e10;

interface StepperChoice extends Omit<StepperSetting, 'blockStages'> {
  equation: AnyEquation;
  members: number;
  drives: Drive[];
  /** RK4's step; without it the Faber series is used. */
  step: number | undefined;
  accuracy: number | undefined;
  /** The size of the initial top ADO. */
  scale: number;
  filtered: boolean;
}

/** Roughly how many applications of L a propagation takes. */
export function estimateApplications(spectrum: SpectrumEstimate, span: number, step: number | undefined): number {
  if (span === 0) return 0;
  return step ? (4 * span) / step : span * bestEllipse(spectrum, span, LIMITS.double).termsPerTime;
}

export function chooseStepper(choice: StepperChoice): Stepper {
  const { backend, equation, members, times, step, filtered } = choice;
  const span = times[times.length - 1];
  const { decay, frequency } = equation.spectrum;
  const applications = step ? (4 * span) / step : span * (frequency + decay / 30);
  if (!(applications <= MOST_APPLICATIONS)) {
    throw new TooLargeError(
      step ? 'time.step' : 'time.end',
      `reaching t = ${span} would take ${applications < Infinity ? `about ${applications.toExponential(0)}` : 'countless'} applications of the Liouvillian, and the limit is ${MOST_APPLICATIONS.toExponential(0)}`,
      'Check the units of the energies and times',
    );
  }
  const reals = members * stateSize(equation);
  const gpuStages = Math.min(2048, Math.max(16, GPU_BLOCK_REALS / reals));
  const blockStages = filtered || backend.name === 'cpu' ? 1 : gpuStages;
  if (step) return rungeKuttaStepper({ ...choice, blockStages: Math.max(16, blockStages) }, step, choice.drives);

  const watched = backend.name === 'cpu' && !filtered && reals > WATCHED_REALS;
  const setting = { ...choice, blockStages, glimpse: watched ? choice.glimpse : undefined };
  const limits = { ...LIMITS[backend.precision] };
  if (filtered) limits.mostTerms = FILTERED_STEP_TERMS;
  if (backend.precision === 'single') return faberStepper(setting, equation.spectrum, () => limits);
  // The errors of all steps add up, so a long run asks more of each.
  const perStep = (choice.accuracy ?? limits.accuracy) / Math.max(1, applications / limits.mostTerms / 10);
  return faberStepper(setting, equation.spectrum, (magnitude) => {
    // At strong coupling the deep ADOs dwarf the top one, which is what the accuracy refers to.
    const accuracy = Math.max(ROUNDING, perStep * Math.min(1, choice.scale / magnitude || 1));
    return { ...limits, accuracy, cancellation: Math.max(30, Math.min(limits.cancellation, accuracy / ROUNDING)) };
  });
}
