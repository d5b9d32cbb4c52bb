// The Fourier transforms of the response, as trapezoid sums. Times are in units of ħ/energy here, and frequencies are
// counted from the mean site energy, which the response leaves out.
import { dot } from '../../math/real-matrix.js';
import { addMultiple, type ComplexVector, complexVector, rowOf } from './complex-vector.js';
import { DIRECTIONS, PATHWAYS, type Planes, type Response } from './pathways.js';

/** The sum of the three pathways at each waiting time. */
export function totalsOf(response: Response): Planes[] {
  return response.se.map(({ rephasing }, wait) => {
    const [R, N] = DIRECTIONS.map((direction) => {
      const sum = complexVector(rephasing.re.length);
      for (const pathway of PATHWAYS) addMultiple(sum, response[pathway][wait][direction], 1, 0);
      return sum;
    });
    return { rephasing: R, nonrephasing: N };
  });
}

/** dt e^(iωt − bt) at each time, for each frequency. */
export function kernelsOf(times: number[], frequencies: number[], broadening: number): ComplexVector[] {
  const weights = times.map(
    (time, k) => (((times[k + 1] ?? time) - (times[k - 1] ?? time)) / 2) * Math.exp(-broadening * time),
  );
  return frequencies.map((frequency) => ({
    re: Float64Array.from(times, (time, k) => weights[k] * Math.cos(frequency * time)),
    im: Float64Array.from(times, (time, k) => weights[k] * Math.sin(frequency * time)),
  }));
}

/** Re ∫ signal(t) e^(iωt) dt */
const realTransform = (signal: ComplexVector, kernel: ComplexVector) =>
  dot(signal.re, kernel.re) - dot(signal.im, kernel.im);

/** (1/2π²) Re ∬ (e^(−iω₁t₁) R + e^(iω₁t₁) N) e^(iω₃t₃) dt₁ dt₃, at one ω₁ and some ω₃. */
export function absorptiveLine(
  { rephasing, nonrephasing }: Planes,
  pump: ComplexVector,
  probes: ComplexVector[],
): number[] {
  const count = pump.re.length;
  const line = complexVector(count);
  for (let time = 0; time < count; time++) {
    addMultiple(line, rowOf(rephasing, time, count), pump.re[time], -pump.im[time]);
    addMultiple(line, rowOf(nonrephasing, time, count), pump.re[time], pump.im[time]);
  }
  return probes.map((probe) => realTransform(line, probe) / (2 * Math.PI ** 2));
}

/** (1/2π) Re ∫ (R + N)(t₁ = 0) e^(iω₃t₃) dt₃ */
export function pumpProbeLine(planes: Planes, probes: ComplexVector[]): number[] {
  const [R, N] = DIRECTIONS.map((direction) => rowOf(planes[direction], 0, probes[0].re.length));
  return probes.map((probe) => (realTransform(R, probe) + realTransform(N, probe)) / (2 * Math.PI));
}
