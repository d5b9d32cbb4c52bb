import { type Complex, complex, over, plus } from '../../math/complex.js';
import { cotangent, cotangentLessPole } from '../../math/special.js';

/** One term of cot x ≈ 1/x + Σ weight · [1/(x − position) + 1/(x + position)], where x = rate / 2kT. */
export interface BosePole {
  position: number;
  weight: number;
}

/** Within this distance in x (1% of the first Matsubara frequency) a pole that nothing cancels is faded out. */
const FADE_DISTANCE = Math.PI / 100;

function poleAt(x: Complex, position: number, weight: number): Complex {
  return over(complex(weight), complex(x.re - position, x.im));
}

/** The index k ≥ 1 of the Matsubara pole kπ nearest to x. */
function nearestMatsubara(x: Complex): number {
  return Math.max(1, Math.round(x.re / Math.PI));
}

function isMatsubara({ position }: BosePole): boolean {
  return position === Math.round(position / Math.PI) * Math.PI;
}

/**
 * How much of the exact cot x goes into the amplitudes of a density whose poles are at `points`: 1, but for a pole
 * of cot x that `poles` lacks or one of `poles` that cot x lacks. There an amplitude would be infinite, and the
 * approximant, whose infinities cancel, takes over.
 */
export function exactShare(points: Complex[], poles: BosePole[]): number {
  const distances = points.flatMap((x) => {
    const matsubara = nearestMatsubara(x) * Math.PI;
    const unmatched = poles.filter((pole) => !isMatsubara(pole)).map(({ position }) => position);
    if (!poles.some(({ position }) => position === matsubara)) unmatched.push(matsubara);
    return unmatched.map((position) => Math.hypot(x.re - position, x.im));
  });
  const ramp = Math.min(1, Math.max(0, (2 * Math.min(...distances)) / FADE_DISTANCE - 1));
  return ramp * ramp * (3 - 2 * ramp);
}

/** `share` of cot x and the rest of its approximant, without the singular part of each pole in `removed`. */
export function cotangentWithout(x: Complex, poles: BosePole[], removed: BosePole[], share: number): Complex {
  let value = complex(0);
  if (share > 0) {
    const nearest = removed.find(({ position }) => position === nearestMatsubara(x) * Math.PI);
    let exact = nearest ? cotangentLessPole(complex(x.re - nearest.position, x.im)) : cotangent(x);
    for (const pole of removed) if (pole !== nearest) exact = plus(exact, poleAt(x, pole.position, pole.weight), -1);
    value = plus(value, exact, share);
  }
  if (share < 1) {
    value = plus(value, poleAt(x, 0, 1 - share));
    for (const pole of poles) {
      value = plus(value, poleAt(x, -pole.position, pole.weight), 1 - share);
      if (!removed.includes(pole)) value = plus(value, poleAt(x, pole.position, pole.weight), 1 - share);
    }
  }
  return value;
}
