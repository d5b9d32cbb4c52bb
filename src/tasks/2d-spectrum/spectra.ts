// The Fourier transforms of the response, as trapezoid sums. Times are in units of ħ/energy here, and frequencies are
// counted from the mean site energy, which the response leaves out.
import { rowsOf } from '../../math/complex-matrix.js';
import { innerProducts } from '../../math/long-vectors.js';
import { addMultiple, complexVector } from './complex-vector.js';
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

/** dt e^(iωt − bt) at each time, for each frequency: the real parts, then the imaginary ones. */
export function kernelsOf(times: number[], frequencies: number[], broadening: number): Float64Array[] {
  const weights = times.map(
    (time, k) => (((times[k + 1] ?? time) - (times[k - 1] ?? time)) / 2) * Math.exp(-broadening * time),
  );
  return frequencies.map((frequency) =>
    Float64Array.from(
      [Math.cos, Math.sin].flatMap((part) => times.map((time, k) => weights[k] * part(frequency * time))),
    ),
  );
}

/**
 * With K the kernels of ω₁ and ω₃, and ~ the transform over t₃:
 *
 *     absorptive = (1/2π²) Σ_t₁ [Re K₁ · Re(R̃ + Ñ) + Im K₁ · Im(R̃ − Ñ)],    pump_probe = (1/2π) Re(R̃ + Ñ) at t₁ = 0.
 */
export function spectraOf(
  { rephasing: R, nonrephasing: N }: Planes,
  pumps: Float64Array[],
  probes: Float64Array[],
  scale: number,
) {
  const count = probes[0].length / 2;
  const lines = Array.from({ length: 2 * count }, () => new Float64Array(2 * count));
  for (let i = 0, k = 0; i < count; i++) {
    for (let j = 0; j < count; j++, k++) {
      lines[i][j] = R.re[k] + N.re[k];
      lines[i][count + j] = -R.im[k] - N.im[k];
      lines[count + i][j] = R.im[k] - N.im[k];
      lines[count + i][count + j] = R.re[k] - N.re[k];
    }
  }
  const products = innerProducts(probes, lines).map((value) => (scale * value) / (2 * Math.PI));
  const probed = probes.map((_, j) => products.subarray(2 * count * j, 2 * count * (j + 1)));
  return {
    absorptive: rowsOf(
      innerProducts(pumps, probed).map((value) => value / Math.PI),
      probes.length,
    ),
    pumpProbe: probed.map((line) => line[0]),
  };
}
