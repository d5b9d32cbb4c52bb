import { type Complex, complex, over, plus, times } from './complex.js';

/** A function's value at z, and the size against which its error is measured there. */
export interface Sample {
  z: Complex;
  value: Complex;
  scale: number;
}

export function errorOf(estimate: Complex, value: Complex, scale: number): number {
  const error = Math.sqrt((estimate.re - value.re) ** 2 + (estimate.im - value.im) ** 2) / scale;
  return Number.isNaN(error) ? 1 : error;
}

/** Thiele's interpolating continued fraction. Taking the worst-fitted sample next keeps it stable, and short. */
export class Thiele {
  private readonly points: Complex[] = [];
  private readonly coefficients: Complex[] = [];

  constructor(samples: Sample[], accuracy: number) {
    // Each open sample follows its inverse difference, and the last two numerators and denominators of its convergents.
    const open = samples.map(({ z, value, scale }) => ({
      z,
      value,
      scale,
      difference: value,
      numerators: [complex(0), complex(1)],
      denominators: [complex(1), complex(0)],
      error: Infinity,
    }));
    while (open.length > 0) {
      const worst = open.reduce((a, b) => (b.error > a.error ? b : a));
      if (worst.error < accuracy) break;
      open.splice(open.indexOf(worst), 1);
      const previous = this.points.at(-1);
      for (const point of open) {
        const link = previous ? plus(point.z, previous, -1) : complex(1);
        const extend = ([older, newer]: Complex[]) => [newer, plus(times(worst.difference, newer), times(link, older))];
        const denominators = extend(point.denominators);
        point.numerators = extend(point.numerators).map((numerator) => over(numerator, denominators[1]));
        point.denominators = [over(denominators[0], denominators[1]), complex(1)];
        point.error = errorOf(point.numerators[1], point.value, point.scale);
        point.difference = over(plus(point.z, worst.z, -1), plus(point.difference, worst.difference, -1));
      }
      this.points.push(worst.z);
      this.coefficients.push(worst.difference);
    }
  }

  at(z: Complex): Complex {
    const { points, coefficients } = this;
    let { re, im } = coefficients[points.length - 1];
    for (let k = points.length - 2; k >= 0; k--) {
      const offsetRe = (z.re - points[k].re) / (re * re + im * im);
      const offsetIm = (z.im - points[k].im) / (re * re + im * im);
      const tailRe = coefficients[k].re + offsetRe * re + offsetIm * im;
      im = coefficients[k].im + offsetIm * re - offsetRe * im;
      re = tailRe;
    }
    return { re, im };
  }
}
