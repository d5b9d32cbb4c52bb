import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { evenlySpaced } from '../../math/interpolation.js';

/** A least-squares fit to C(t)/C(0). */
interface Fit {
  /** The root mean square of the misfit. */
  residual: number;
  valueAt(time: number): number;
}

interface Fits {
  drude: Fit & { rate: number };
  drudeSmith: Fit & { rate: number; c: number };
  /** The slowest oscillation first. */
  cosines: Fit & { terms: { amplitude: number; frequency: number; rate: number }[] };
}

type Form = (parameters: number[]) => (x: number) => number;

const POINTS = 200;
const ITERATIONS = 30;

// Rates enter by their logarithms, which keeps them positive.
const DRUDE: Form = ([rate]) => damped(rate);

/** (1 + c k t) e^(−kt) (Bhattacharyya et al. 2024, Eq. 7). c = −sin²θ keeps to the model's range, −1 ≤ c ≤ 0. */
const DRUDE_SMITH: Form = ([rate, angle]) => {
  const [k, c] = [Math.exp(rate), -(Math.sin(angle) ** 2)];
  return (x) => (1 + c * k * x) * Math.exp(-k * x);
};

/** Σ a_i cos(ω_i t) e^(−k_i t) (Eq. 28). The amplitudes are sin²θ and cos²θ, so its spectrum is positive. */
const COSINES: Form = ([angle, first, firstRate, second, secondRate]) => {
  const [amplitude, one, two] = [Math.sin(angle) ** 2, damped(firstRate), damped(secondRate)];
  return (x) => amplitude * Math.cos(first * x) * one(x) + (1 - amplitude) * Math.cos(second * x) * two(x);
};

function damped(logarithm: number): (x: number) => number {
  const rate = Math.exp(logarithm);
  return (x) => Math.exp(-rate * x);
}

/** Fits a function that starts from 1, with equal weights from 0 to `end`. */
export function fitDecay(normalised: (time: number) => number, end: number): Fits {
  const times = evenlySpaced(0, end, POINTS);
  const y = times.map(normalised);
  // Time is counted in the function's own decay time, so that every parameter is near 1.
  const unit = times.find((_, k) => k > 0 && y[k] < Math.exp(-1)) ?? end;
  const data = { x: times.map((time) => time / unit), y };
  const best = (form: Form, starts: number[][]) => {
    const from = (initialValues: number[]) =>
      levenbergMarquardt(data, form, {
        initialValues,
        damping: 1,
        maxIterations: ITERATIONS,
        gradientDifference: 1e-7,
        errorTolerance: 1e-24,
      });
    const [{ parameterValues: rough }] = starts.map(from).sort((a, b) => a.parameterError - b.parameterError);
    const { parameterValues: parameters, parameterError } = from(rough);
    const curve = form(parameters);
    const fit: Fit = { residual: Math.sqrt(parameterError / POINTS), valueAt: (time) => curve(time / unit) };
    return { parameters, fit };
  };
  const rateOf = (logarithm: number) => Math.exp(logarithm) / unit;

  const drude = best(DRUDE, [[0]]);
  const smith = best(DRUDE_SMITH, [
    [-0.7, 0.9],
    [drude.parameters[0], 0],
  ]);
  const starts = [0.3, 1].flatMap((slow) =>
    [1.5, 3].flatMap((fast) => [-1.5, -0.3].map((k) => [0.9, slow, k, fast, -0.5])),
  );
  const cosines = best(COSINES, starts);
  const [angle, ...rest] = cosines.parameters;
  const terms = [Math.sin(angle) ** 2, Math.cos(angle) ** 2].map((share, k) => ({
    amplitude: share,
    frequency: Math.abs(rest[2 * k]) / unit,
    rate: rateOf(rest[2 * k + 1]),
  }));
  return {
    drude: { ...drude.fit, rate: rateOf(drude.parameters[0]) },
    drudeSmith: { ...smith.fit, rate: rateOf(smith.parameters[0]), c: 0 - Math.sin(smith.parameters[1]) ** 2 },
    cosines: { ...cosines.fit, terms: terms.sort((a, b) => a.frequency - b.frequency) },
  };
}
