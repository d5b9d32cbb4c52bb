import { TooLargeError } from '../../errors.js';
import { type AnyEquation, stateSize } from '../../hierarchy/blocks.js';
import type { SpectrumEstimate } from '../../hierarchy/equation.js';
import type { Drive } from '../../model/model.js';
import type { Backend } from '../backend.js';
import { drivenApplications, drivenStepper } from './driven.js';
import { faberStepper } from './faber.js';
import { bestEllipse, type SeriesLimits } from './faber-series.js';
import { leapingStepper, leaps } from './leap.js';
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
/** The vectors of a leap's basis are stepped this much more accurately than the state, since their errors add. */
const LEAP_MARGIN = 30;

interface StepperChoice extends Omit<StepperSetting, 'blockStages'> {
  equation: AnyEquation;
  members: number;
  drives: Drive[];
  /** The job's `time.step`, which asks for RK4. */
  step: number | undefined;
  accuracy: number | undefined;
  /** The size of the initial top ADO. */
  scale: number;
  filtered: boolean;
}

/** Roughly how many applications of L a propagation takes. */
export function estimateApplications(
  spectrum: SpectrumEstimate,
  span: number,
  step: number | undefined,
  drives: Drive[] = [],
): number {
  if (span === 0) return 0;
  if (step) return (4 * span) / step;
  return span * bestEllipse(spectrum, span, LIMITS.double).termsPerTime + drivenApplications(spectrum, drives, span);
}

export function chooseStepper(choice: StepperChoice): Stepper {
  const { backend, equation, members, times, step, drives, scale, filtered } = choice;
  const span = times[times.length - 1];
  const { decay, frequency } = equation.spectrum;
  const radians = span * (frequency + decay / 30);
  const applications = step ? (4 * span) / step : radians + drivenApplications(equation.spectrum, drives, span);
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
  if (step) return rungeKuttaStepper({ ...choice, blockStages: Math.max(16, blockStages) }, step, drives);

  const watched = backend.name === 'cpu' && !filtered && reals > WATCHED_REALS;
  const noFields = drives.length > 0 ? drives.map(() => 0) : undefined;
  const setting = { ...choice, blockStages, noFields, glimpse: watched ? choice.glimpse : undefined };
  const undriven = undrivenStepper(setting, radians, choice.glimpse);
  return drives.length > 0
    ? drivenStepper(setting, { drives, spectrum: equation.spectrum, scale }, undriven)
    : undriven;
}

function undrivenStepper(
  setting: StepperChoice & StepperSetting,
  radians: number,
  glimpse: StepperSetting['glimpse'],
): Stepper {
  const { backend, equation, members, times, scale, filtered } = setting;
  const { spectrum } = equation;
  const limits = { ...LIMITS[backend.precision] };
  if (filtered) limits.mostTerms = FILTERED_STEP_TERMS;
  if (backend.precision === 'single') return faberStepper(setting, spectrum, () => limits);
  const { accuracy: overall = limits.accuracy } = setting;
  // The errors of all steps add up, so a long run asks more of each.
  const perStep = overall / Math.max(1, radians / limits.mostTerms / 10);
  const limitsAt = (magnitude: number, margin = 1) => {
    // At strong coupling the deep ADOs dwarf the top one, which is what the accuracy refers to.
    const accuracy = Math.max(ROUNDING, (perStep / margin) * Math.min(1, scale / magnitude || 1));
    return { ...limits, accuracy, cancellation: Math.max(30, Math.min(limits.cancellation, accuracy / ROUNDING)) };
  };
  const series = faberStepper(setting, spectrum, limitsAt);
  const reals = members * stateSize(equation);
  const span = times[times.length - 1];
  const applications = filtered ? 0 : estimateApplications(spectrum, span, undefined);
  if (!leaps(reals, applications)) return series;
  const within = (offsets: number[], magnitude: number) =>
    faberStepper({ ...setting, times: offsets, glimpse: undefined }, spectrum, () => limitsAt(magnitude, LEAP_MARGIN));
  const leapSetting = {
    ...setting,
    glimpse,
    reals,
    within,
    applicationsPerTime: applications / span,
    error: overall * scale,
  };
  return leapingStepper(leapSetting, series);
}
