import { type ComplexMatrix, zeros } from '../../math/complex-matrix.js';
import type { SecularSystem } from '../../solvers/secular/secular.js';
import { addBlock, endOf, type Group, zeroAmplitudes } from './ket.js';

// Sums over members, not yet divided by their number.

export function excitonCounts(size: number, groups: Group[]): number[] {
  const counts = new Array<number>(size).fill(0);
  for (const { ket, count } of groups) addSquares(counts, ket.first, ket.amplitudes, count);
  return counts;
}

/** Returns the function that measures the sites at `time`. */
export function siteCounter({ size, basis, energies }: SecularSystem, time: number): (groups: Group[]) => number[] {
  const moving = zeros(size);
  for (const [exciton, energy] of energies.entries()) {
    const [cosine, sine] = [Math.cos(energy * time), Math.sin(energy * time)];
    for (let k = exciton; k < size * size; k += size) {
      moving.re[k] = cosine * basis.re[k] + sine * basis.im[k];
      moving.im[k] = cosine * basis.im[k] - sine * basis.re[k];
    }
  }
  const sites = { start: 0, end: size };
  const amplitudes = zeroAmplitudes(size);
  return (groups) => {
    const counts = new Array<number>(size).fill(0);
    for (const { ket, count } of groups) {
      addBlock(amplitudes.fill(0), 0, moving, ket, sites, { start: ket.first, end: endOf(ket) });
      addSquares(counts, 0, amplitudes, count);
    }
    return counts;
  };
}

/** Σ |ψ⟩⟨ψ| */
export function densityCounts(size: number, groups: Group[]): ComplexMatrix {
  const sum = zeros(size);
  for (const { ket, count } of groups) {
    const { first, amplitudes } = ket;
    for (let i = 0; i < amplitudes.length; i += 2) {
      const re = count * amplitudes[i];
      const im = count * amplitudes[i + 1];
      for (let j = 0, element = (first + (i >> 1)) * size + first; j < amplitudes.length; j += 2, element++) {
        sum.re[element] += re * amplitudes[j] + im * amplitudes[j + 1];
        sum.im[element] += im * amplitudes[j] - re * amplitudes[j + 1];
      }
    }
  }
  return sum;
}

function addSquares(counts: number[], first: number, amplitudes: number[], count: number): void {
  for (let k = 0; k < amplitudes.length; k += 2) {
    counts[first + (k >> 1)] += count * (amplitudes[k] * amplitudes[k] + amplitudes[k + 1] * amplitudes[k + 1]);
  }
}

/** The mean per member of sums[batch][quantity], and its standard error from the spread between the batches. */
export function estimate(sums: number[][], members: number[]): { mean: number[]; error: number[] } {
  const total = members.reduce((a, b) => a + b);
  const mean = sums[0].map((_, k) => sums.reduce((sum, batch) => sum + batch[k], 0) / total);
  const error = mean.map((value, k) => {
    const spread = sums.reduce((sum, batch, b) => sum + (batch[k] - value * members[b]) ** 2 / members[b], 0);
    return Math.sqrt(spread / (sums.length - 1) / total);
  });
  return { mean, error };
}
