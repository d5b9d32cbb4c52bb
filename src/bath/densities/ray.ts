import { type Complex, complex, expComplex, times } from '../../math/complex.js';

/** A node of a rule ∫₀^∞ J(ω) f(ω) dω ≈ Σ weight · f(frequency), for f analytic where Re ω > 0 ≥ Im ω. */
export interface DensityNode {
  frequency: Complex;
  weight: Complex;
}

interface Ray {
  /** How far below the real axis the ray points. */
  angle: number;
  /** The angle from the ray to the nearest singularity, or to the real axis. */
  clearance: number;
  /** The slowest rate in J or in the Bose function. */
  slowest: number;
  /** J/ω has no weight left beyond this. */
  end: number;
  /** J ∝ ω^power at low frequency. */
  power: number;
}

/** −ln of the rule's relative error. */
const DIGITS = 27;
const START = 1e-11;

/**
 * The frequency integral turned onto a ray below the real axis, where e^(−iωt) decays instead of oscillating.
 * The trapezoid rule in ln|ω| then converges exponentially, at every t at once.
 */
export function rayNodes(density: (frequency: Complex) => Complex, ray: Ray): DensityNode[] {
  const step = (2 * Math.PI * ray.clearance) / DIGITS;
  const direction = expComplex(0, -ray.angle);
  const nodes: DensityNode[] = [];
  for (let radius = ray.slowest * START ** Math.min(1, 2 / ray.power); radius < ray.end; radius *= Math.exp(step)) {
    const frequency = times(direction, complex(radius));
    // The first node stands for all below it, whose J/ω is a geometric series.
    const width = nodes.length > 0 ? step : -step / Math.expm1(-ray.power * step);
    nodes.push({ frequency, weight: times(density(frequency), times(frequency, complex(width))) });
  }
  return nodes;
}
