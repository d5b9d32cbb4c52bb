import { TooLargeError } from '../../errors.js';
import { adjoint, type ComplexMatrix, entriesOf, type MatrixEntry, multiply } from '../../math/complex-matrix.js';
import { joined } from '../../math/vector.js';
import { drainOf, type Rates, rotated, type SecularSystem } from './secular.js';

const MOST_FEEDS = 2e7;

/** A matrix as one array: its real part, then its imaginary part. */
export function stacked({ re, im }: ComplexMatrix): Float64Array {
  return joined(re, im);
}

export function unstacked(values: Float64Array, size: number): ComplexMatrix {
  return { size, re: values.subarray(0, size * size), im: values.subarray(size * size) };
}

/** The right-hand side of the secular equation in the interaction picture, on stacked matrices. */
export class SecularGenerator {
  /** The terms of Σ A ρ A†: the index of the rate, of the element fed, and of the element read. */
  private readonly feeds: Int32Array;
  /** (re, im) of each. */
  private readonly weights: Float64Array;

  constructor(private readonly system: SecularSystem) {
    const { size, links, couplings } = system;
    const transitions = links.map((pairs) =>
      pairs.flatMap(({ source, target }) => {
        const width = source.end - source.start;
        return Array.from({ length: width * (target.end - target.start) }, (_, k) => ({
          to: target.start + Math.floor(k / width),
          from: source.start + (k % width),
        }));
      }),
    );
    const feeds: number[] = [];
    const weights: number[] = [];
    for (const [bath, operators] of couplings.entries()) {
      const { floor } = operators;
      const allowed = transitions.map((group) => group.filter((each) => operators.overlap(each, each).re > floor));
      const count = allowed.reduce((sum, group) => sum + group.length ** 2, weights.length / 2);
      if (count > MOST_FEEDS) {
        throw new TooLargeError(
          'system',
          `its degenerate levels and equal gaps give ${count} terms in the secular equation, and the limit is ${MOST_FEEDS}`,
          'Use the jumps task, or break the symmetry',
        );
      }
      for (const [frequency, group] of allowed.entries()) {
        for (const left of group) {
          for (const right of group) {
            const { re, im } = operators.overlap(left, right);
            if (Math.abs(re) + Math.abs(im) <= floor) continue;
            feeds.push(bath * links.length + frequency, left.to * size + right.to, left.from * size + right.from);
            weights.push(re, im);
          }
        }
      }
    }
    this.feeds = new Int32Array(feeds);
    this.weights = new Float64Array(weights);
  }

  /** ρ ↦ ρ̇ at one time. */
  at(time: number, rates: Rates): (rho: Float64Array) => Float64Array {
    const { system, feeds, weights } = this;
    const { size, channels } = system;
    const half = size * size;
    const drains = [
      drainOf(system, rates),
      ...(channels.length > 0 ? [rotated(system, system.channelDrain, time)] : []),
    ].flatMap(entriesOf);
    const jumps = channels
      .filter(({ absorbs }) => !absorbs)
      .map(({ operator }) => rotated(system, operator, time))
      .map((operator) => [operator, adjoint(operator)]);
    return (rho) => {
      const slope = new Float64Array(2 * half);
      for (let k = 0; 2 * k < weights.length; k++) {
        const rate = rates[feeds[3 * k]];
        const re = rho[feeds[3 * k + 2]];
        const im = rho[feeds[3 * k + 2] + half];
        slope[feeds[3 * k + 1]] += rate * (weights[2 * k] * re - weights[2 * k + 1] * im);
        slope[feeds[3 * k + 1] + half] += rate * (weights[2 * k] * im + weights[2 * k + 1] * re);
      }
      subtractAnticommutator(slope, drains, rho, size);
      for (const [operator, mirrored] of jumps) {
        const { re, im } = multiply(multiply(operator, unstacked(rho, size)), mirrored);
        for (let k = 0; k < half; k++) {
          slope[k] += re[k];
          slope[k + half] += im[k];
        }
      }
      return slope;
    };
  }
}

/** slope ← slope − {K, ρ}/2 */
function subtractAnticommutator(slope: Float64Array, entries: MatrixEntry[], rho: Float64Array, size: number): void {
  const half = size * size;
  for (const { row, column, re, im } of entries) {
    for (let k = 0; k < size; k++) {
      const inRow = column * size + k;
      slope[row * size + k] -= (re * rho[inRow] - im * rho[inRow + half]) / 2;
      slope[row * size + k + half] -= (re * rho[inRow + half] + im * rho[inRow]) / 2;
      const inColumn = k * size + row;
      slope[k * size + column] -= (re * rho[inColumn] - im * rho[inColumn + half]) / 2;
      slope[k * size + column + half] -= (re * rho[inColumn + half] + im * rho[inColumn]) / 2;
    }
  }
}
