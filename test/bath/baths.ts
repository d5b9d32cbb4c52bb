import { noiseSpectrumAt, spectralDensityAt } from '../../src/bath/correlation.js';
import { correlationOf } from '../../src/bath/exponents.js';
import { integrate } from '../../src/math/quadrature.js';

export const drude = (reorganization, cutoff) => ({ type: 'drude', reorganization, cutoff });
export const ohmic = (reorganization, cutoff, exponent = 1) => ({ type: 'ohmic', reorganization, cutoff, exponent });
export const brownian = (reorganization, frequency, damping) => ({
  type: 'brownian',
  reorganization,
  frequency,
  damping,
});
export const table = { type: 'table', frequency: [0.1, 0.5, 0.7, 2, 5], density: [0.2, 1, 0.3, 0.4, 0.1] };

export const bathOf = (temperature, ...densities) => ({ temperature, densities });

export const gap = (a, b) => Math.hypot(a.re - b.re, a.im - b.im);

const BREAKS = [0, 1e-6, 1e-3, ...table.frequency, 30, 1e3];

/** ∫₀^∞ f, with 1/ω as the variable of the tail. */
export function overFrequency(f) {
  return integrate(f, BREAKS) + integrate((u) => f(1 / u) / u ** 2, [0, 1e-3]);
}

/** g(t) straight from its definition, on the real axis. Past ω = 1000 the oscillating parts are dropped. */
export function lineShapeByQuadrature(bath, t) {
  const even = (w) => (noiseSpectrumAt(bath, w) + noiseSpectrumAt(bath, -w)) / (Math.PI * w * w);
  const odd = (w) => spectralDensityAt(bath, w) / (Math.PI * w * w);
  return {
    re: overFrequency((w) => even(w) * (w > 1e3 ? 1 : 2 * Math.sin((w * t) / 2) ** 2)),
    im: overFrequency((w) => odd(w) * ((w > 1e3 ? 0 : Math.sin(w * t)) - w * t)),
  };
}

/** g(t) of an expansion, from its C(t) in the time domain. */
export function lineShapeOf(exponents, t) {
  const part = (name) => integrate((s) => (t - s) * correlationOf(exponents, s)[name], [0, t / 100, t / 10, t], 1e-9);
  return { re: part('re') + exponents.terminator * t, im: part('im') };
}
