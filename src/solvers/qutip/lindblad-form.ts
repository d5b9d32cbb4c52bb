import { sectorsOf } from '../../hierarchy/allowed-elements.js';
import { type Complex, complex, conjugate, magnitude, plus } from '../../math/complex.js';
import { type ComplexMatrix, type MatrixEntry, zeros } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import type { Channel } from '../../model/model.js';

const ROUNDING = 1e-14;
/** The most elements of ρ that one channel may join: the eigenvectors cost their cube. */
const MOST_JOINED = 100;

/** A sparse N² × N² matrix. */
class PairMatrix {
  readonly #values = new Map<number, Complex>();

  constructor(readonly side: number) {}

  at(row: number, column: number): Complex {
    return this.#values.get(row * this.side + column) ?? complex(0);
  }

  add(row: number, column: number, value: Complex, weight = 1): void {
    this.#values.set(row * this.side + column, plus(this.at(row, column), value, weight));
  }

  entriesAbove(least: number): MatrixEntry[] {
    return [...this.#values].flatMap(([key, value]) =>
      magnitude(value) > least ? { row: Math.floor(key / this.side), column: key % this.side, ...value } : [],
    );
  }
}

const noiseOf = (entries: MatrixEntry[], n: number) =>
  ROUNDING * n * entries.reduce((most, entry) => Math.max(most, magnitude(entry)), 0);

export function keepsTrace(entries: MatrixEntry[], n: number): boolean {
  const rates = new PairMatrix(n * n);
  for (const entry of entries) if (entry.row % (n + 1) === 0) rates.add(0, entry.column, entry);
  return rates.entriesAbove(noiseOf(entries, n)).length === 0;
}

/**
 * A Liouvillian as −i[H, ρ] + Σ rate (A ρ A† − {A†A, ρ}/2), where a rate may be negative. Undefined unless it keeps ρ
 * Hermitian and its trace. With L ρ = Σ C_ab E_a ρ E_b†, the A are the eigenvectors of C among the traceless operators
 * (Gorini, Kossakowski and Sudarshan 1976).
 */
export function lindbladFormOf(
  entries: MatrixEntry[],
  n: number,
): { hamiltonian: ComplexMatrix; channels: Channel[] } | undefined {
  const noise = noiseOf(entries, n);
  const isDiagonal = (a: number) => a % (n + 1) === 0;
  const choi = new PairMatrix(n * n);
  for (const entry of entries) {
    const { row, column } = entry;
    choi.add(n * Math.floor(row / n) + Math.floor(column / n), n * (row % n) + (column % n), entry);
  }
  const given = choi.entriesAbove(0);
  const isHermitian = given.every(
    (entry) => magnitude(plus(entry, conjugate(choi.at(entry.column, entry.row)), -1)) <= noise,
  );
  if (!isHermitian || !keepsTrace(entries, n)) return undefined;

  // The part K ρ + ρ K† has K_a = Σ_i C_(a, ii) / N, less half its trace over N on the diagonal.
  const oneSided = new PairMatrix(n * n);
  for (const entry of given) if (isDiagonal(entry.column)) oneSided.add(0, entry.row, entry, 1 / n);
  const diagonal = Array.from({ length: n }, (_, i) => i * (n + 1));
  const trace = diagonal.reduce((sum, a) => sum + oneSided.at(0, a).re, 0);
  for (const a of diagonal) oneSided.add(0, a, complex(trace), -1 / (2 * n));
  const hamiltonian = zeros(n);
  for (const { column: a, re, im } of oneSided.entriesAbove(0)) {
    for (const b of diagonal) {
      choi.add(a, b, complex(re, im), -1);
      choi.add(b, a, complex(re, -im), -1);
    }
    // H = i (K − K†) / 2
    const mirror = n * (a % n) + Math.floor(a / n);
    hamiltonian.re[a] -= im / 2;
    hamiltonian.re[mirror] -= im / 2;
    hamiltonian.im[a] += re / 2;
    hamiltonian.im[mirror] -= re / 2;
  }
  const channels = channelsOf(choi, n, noise);
  return channels && { hamiltonian, channels };
}

function channelsOf(choi: PairMatrix, n: number, noise: number): Channel[] | undefined {
  const entries = choi.entriesAbove(noise);
  const used = new Set(entries.map(({ row }) => row));
  const groups = sectorsOf(n * n, [entries]).filter(([a]) => used.has(a));
  if (groups.some(({ length }) => length > MOST_JOINED)) return undefined;
  return groups.flatMap((group) => {
    const block = zeros(group.length);
    for (let k = 0; k < block.re.length; k++) {
      ({ re: block.re[k], im: block.im[k] } = choi.at(group[Math.floor(k / group.length)], group[k % group.length]));
      if (Math.abs(block.im[k]) <= noise) block.im[k] = 0;
    }
    const { values, vectors } = hermitianEigen(block);
    return values.flatMap((rate, column) => {
      const operator = zeros(n);
      group.forEach((a, row) => {
        operator.re[a] = vectors.re[row * group.length + column];
        operator.im[a] = vectors.im[row * group.length + column];
      });
      return Math.abs(rate) > noise ? { operator, rate } : [];
    });
  });
}
