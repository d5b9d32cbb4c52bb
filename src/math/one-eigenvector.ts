// One level of a large Hermitian matrix, without the others: N³ operations at the most, and N² for an open chain.
import { type Complex, complex, magnitude, times } from './complex.js';
import type { ComplexMatrix } from './complex-matrix.js';
import { type Chain, chainEigenvalue } from './extreme-eigenvalues.js';
import { norm } from './real-matrix.js';

/** The unit vector v of the reflection 1 − 2vv†. It is zero before `first`. */
interface Reflection {
  first: number;
  re: Float64Array;
  im: Float64Array;
}

export interface Levels {
  /** Counted from 0, upwards. */
  valueAt(level: number): number;
  /** Of length 1. The level must not be degenerate. */
  vectorAt(level: number): Complex[];
}

export function levelsOf({ size: n, re, im }: ComplexMatrix): Levels {
  const reduced = { size: n, re: re.slice(), im: im.slice() };
  const reflections: Reflection[] = [];
  const chain: Chain = { diagonal: [], beside: [0] };
  // They make the elements beside the diagonal real.
  const phases = [complex(1)];
  for (let k = 0; k < n; k++) {
    chain.diagonal.push(reduced.re[k * (n + 1)]);
    if (k === n - 1) break;
    const { reflection, below } = reflectionFor(reduced, k);
    if (reflection) {
      reflect(reduced, reflection);
      reflections.push(reflection);
    }
    chain.beside.push(magnitude(below));
    phases.push(times(phases[k], phaseOf(below)));
  }
  return {
    valueAt: (level) => chainEigenvalue(chain, level),
    vectorAt(level) {
      const real = chainEigenvector(chain, chainEigenvalue(chain, level));
      const vector = phases.map((phase, k) => complex(phase.re * real[k], phase.im * real[k]));
      for (const v of reflections.toReversed()) {
        const overlap = complex(0);
        for (let i = v.first; i < n; i++) {
          overlap.re += 2 * (v.re[i] * vector[i].re + v.im[i] * vector[i].im);
          overlap.im += 2 * (v.re[i] * vector[i].im - v.im[i] * vector[i].re);
        }
        for (let i = v.first; i < n; i++) {
          vector[i].re -= v.re[i] * overlap.re - v.im[i] * overlap.im;
          vector[i].im -= v.re[i] * overlap.im + v.im[i] * overlap.re;
        }
      }
      return vector;
    },
  };
}

function phaseOf(value: Complex): Complex {
  const size = magnitude(value);
  return size > 0 ? complex(value.re / size, value.im / size) : complex(1);
}

/** Householder's reflection that leaves one element, `below`, under the diagonal in column k; none if that is so. */
function reflectionFor({ size: n, re, im }: ComplexMatrix, k: number): { reflection?: Reflection; below: Complex } {
  const first = k + 1;
  const v = {
    first,
    re: re.slice(k * n, first * n).fill(0, 0, first),
    im: im.slice(k * n, first * n).fill(0, 0, first),
  };
  v.im = v.im.map((value) => -value);
  const head = complex(v.re[first], v.im[first]);
  const tail = Math.hypot(norm(v.re.subarray(first + 1)), norm(v.im.subarray(first + 1)));
  if (tail === 0) return { below: head };
  const [length, phase] = [Math.hypot(magnitude(head), tail), phaseOf(head)];
  const scale = Math.hypot(magnitude(head) + length, tail);
  v.re[first] += length * phase.re;
  v.im[first] += length * phase.im;
  const reflection = { first, re: v.re.map((value) => value / scale), im: v.im.map((value) => value / scale) };
  return { reflection, below: complex(-length * phase.re, -length * phase.im) };
}

/** A − vw† − wv†, with w = 2Av − 2(v†Av)v. Only the upper triangle is read and kept up. */
function reflect({ size: n, re, im }: ComplexMatrix, { first, re: vRe, im: vIm }: Reflection): void {
  const [wRe, wIm] = [new Float64Array(n), new Float64Array(n)];
  let mean = 0;
  for (let i = first; i < n; i++) {
    let sumRe = re[i * n + i] * vRe[i];
    let sumIm = re[i * n + i] * vIm[i];
    for (let j = i + 1, at = i * n + j; j < n; j++, at++) {
      sumRe += re[at] * vRe[j] - im[at] * vIm[j];
      sumIm += re[at] * vIm[j] + im[at] * vRe[j];
      wRe[j] += re[at] * vRe[i] + im[at] * vIm[i];
      wIm[j] += re[at] * vIm[i] - im[at] * vRe[i];
    }
    wRe[i] += sumRe;
    wIm[i] += sumIm;
    mean += vRe[i] * wRe[i] + vIm[i] * wIm[i];
  }
  for (let i = first; i < n; i++) [wRe[i], wIm[i]] = [2 * (wRe[i] - mean * vRe[i]), 2 * (wIm[i] - mean * vIm[i])];
  for (let i = first; i < n; i++) {
    for (let j = i, at = i * n + j; j < n; j++, at++) {
      re[at] -= vRe[i] * wRe[j] + vIm[i] * wIm[j] + wRe[i] * vRe[j] + wIm[i] * vIm[j];
      im[at] -= vIm[i] * wRe[j] - vRe[i] * wIm[j] + wIm[i] * vRe[j] - wRe[i] * vIm[j];
    }
  }
}

/** By the twisted factorisation: it eliminates from both ends, and meets where the vector is largest. */
function chainEigenvector({ diagonal, beside }: Chain, value: number): Float64Array {
  const n = diagonal.length;
  const tiny = Number.EPSILON * (Math.max(...beside) || 1);
  const shifted = diagonal.map((element) => element - value);
  const [down, up] = [[...shifted], [...shifted]];
  for (let k = 1; k < n; k++) {
    down[k - 1] ||= tiny;
    up[n - k] ||= tiny;
    down[k] -= beside[k] ** 2 / down[k - 1];
    up[n - 1 - k] -= beside[n - k] ** 2 / up[n - k];
  }
  const residuals = shifted.map((element, k) => Math.abs(down[k] + up[k] - element));
  const twist = residuals.indexOf(Math.min(...residuals));
  const vector = new Float64Array(n);
  vector[twist] = 1;
  for (let k = twist - 1; k >= 0; k--) vector[k] = (-beside[k + 1] * vector[k + 1]) / down[k];
  for (let k = twist + 1; k < n; k++) vector[k] = (-beside[k] * vector[k - 1]) / up[k];
  const length = norm(vector);
  return vector.map((element) => element / length);
}
