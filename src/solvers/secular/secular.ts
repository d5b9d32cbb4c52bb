import type { Bath } from '../../bath/types.js';
import { expComplex } from '../../math/complex.js';
import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  diagonal,
  hermitianParts,
  type MatrixEntry,
  multiply,
  realDiagonalOf,
  rowSumNorm,
  scaled,
  zeros,
} from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import type { Model } from '../../model/model.js';
import { Couplings, inBasis } from './couplings.js';

/** The excitons start … end − 1, which share one energy. */
export interface Level {
  start: number;
  end: number;
  outlets: Outlet[];
  /** Those of the outlets that lead back to the level. */
  dephasing: Outlet[];
}

/** One bath's transition out of a level. */
export interface Outlet {
  bath: number;
  /** Its place in `frequencies`. */
  frequency: number;
  target: Level;
  /** Σ A†A over the bath's couplings, within the source level. */
  gram: MatrixEntry[];
}

/** A term that the secular approximation leaves alone: a Lindblad operator with √rate in it, or a loss. */
export interface FixedChannel {
  operator: ComplexMatrix;
  /** What jumps is gone from the system. */
  absorbs: boolean;
}

/**
 * A model in the exciton basis, for the secular equation (Rebentrost et al. 2009, Eq. 10, without the Lamb shift)
 *
 *     ρ̇ = −i[H, ρ] + Σ γ(ω, t) (A ρ A† − {A†A, ρ}/2),    A(ω) = Σ |M⟩⟨M|Q|N⟩⟨N| over all E_N − E_M = ω,
 *
 * summed over the couplings Q of every bath and over the Bohr frequencies ω, which are the energies emitted.
 */
export interface SecularSystem {
  size: number;
  /** Ascending, from 0. */
  energies: number[];
  /** [site][exciton] */
  basis: ComplexMatrix;
  levels: Level[];
  /** By exciton. */
  levelOf: Level[];
  /** The distinct Bohr frequencies, ascending. The middle one is 0. */
  frequencies: number[];
  /** The pairs of levels that each frequency joins. */
  links: { source: Level; target: Level }[][];
  baths: Bath[];
  couplings: Couplings[];
  /** Every outlet's `gram` in one run of memory: (index of the rate, flat index of the element), and (re, im). */
  drains: { places: Int32Array; weights: Float64Array };
  channels: FixedChannel[];
  /** Σ L†L over the fixed channels. */
  channelDrain: ComplexMatrix;
}

/** γ at one time, for each bath in turn and each of its `frequencies`. */
export type Rates = Float64Array;

/** Energies and gaps are equal within this share of the bandwidth, or within rounding error. */
const DEGENERATE = 1e-9;

export function secularSystem(model: Model): SecularSystem {
  const [hamiltonian, leak] = hermitianParts(model.hamiltonian);
  const { values, vectors: basis } = hermitianEigen(hamiltonian);
  const size = values.length;
  const tolerance = DEGENERATE * (values[size - 1] - values[0]) + 1e-13 * rowSumNorm(hamiltonian);

  const levels: Level[] = [];
  const levelOf = values.map((value, k) => {
    if (k === 0 || value - values[k - 1] > tolerance) levels.push({ start: k, end: k, outlets: [], dephasing: [] });
    levels[levels.length - 1].end++;
    return levels[levels.length - 1];
  });
  const energies = levelOf.map(({ start }) => values[start] - values[0]);

  const downhill = levels
    .flatMap((source, k) => levels.slice(0, k).map((target) => ({ source, target })))
    .map((link) => ({ link, gap: energies[link.source.start] - energies[link.target.start] }))
    .sort((a, b) => a.gap - b.gap);
  const gaps: number[] = [];
  const emitting: SecularSystem['links'] = [];
  for (const [k, { link, gap }] of downhill.entries()) {
    if (k === 0 || gap - downhill[k - 1].gap > tolerance) {
      gaps.push(gap);
      emitting.push([]);
    }
    emitting[emitting.length - 1].push(link);
  }
  const absorbing = emitting.map((links) => links.map(({ source, target }) => ({ source: target, target: source })));
  const links = [...absorbing.reverse(), levels.map((level) => ({ source: level, target: level })), ...emitting];

  const couplings = model.baths.map((bath) => new Couplings(basis, bath.couplings));
  for (const [bath, operators] of couplings.entries()) {
    for (const [frequency, pairs] of links.entries()) {
      for (const { source, target } of pairs) {
        const gram = gramOf(operators, source, target).filter(({ re, im }) => Math.hypot(re, im) > operators.floor);
        if (gram.length > 0) source.outlets.push({ bath, frequency, target, gram });
      }
    }
  }
  for (const level of levels) level.dephasing = level.outlets.filter(({ target }) => target === level);

  const losses = realDiagonalOf(leak).map((loss) => Math.sqrt(Math.max(-2 * loss, 0)));
  const channels = [
    ...model.channels.map(({ operator, rate }) => ({ operator: scaled(operator, Math.sqrt(rate)), absorbs: false })),
    { operator: diagonal(losses), absorbs: true },
  ]
    .filter(({ operator }) => rowSumNorm(operator) > 0)
    .map(({ operator, absorbs }) => ({ operator: inBasis(basis, operator), absorbs }));
  return {
    size,
    energies,
    basis,
    levels,
    levelOf,
    frequencies: [...gaps.map((gap) => -gap).reverse(), 0, ...gaps],
    links,
    baths: model.baths,
    couplings,
    drains: drainsOf(levels, links.length, size),
    channels,
    channelDrain: channels.reduce(
      (sum, { operator }) => addScaled(sum, multiply(adjoint(operator), operator), 1),
      zeros(size),
    ),
  };
}

function gramOf(operators: Couplings, source: Level, target: Level): MatrixEntry[] {
  const entries: MatrixEntry[] = [];
  for (let row = source.start; row < source.end; row++) {
    for (let column = source.start; column < source.end; column++) {
      const entry = { row, column, re: 0, im: 0 };
      for (let exciton = target.start; exciton < target.end; exciton++) {
        const { re, im } = operators.overlap({ to: exciton, from: column }, { to: exciton, from: row });
        entry.re += re;
        entry.im += im;
      }
      entries.push(entry);
    }
  }
  return entries;
}

export function rateOf(
  { frequencies }: SecularSystem,
  rates: Rates,
  { bath, frequency }: Pick<Outlet, 'bath' | 'frequency'>,
): number {
  return rates[bath * frequencies.length + frequency];
}

function drainsOf(levels: Level[], frequencies: number, size: number): SecularSystem['drains'] {
  const places: number[] = [];
  const weights: number[] = [];
  for (const { bath, frequency, gram } of levels.flatMap(({ outlets }) => outlets)) {
    for (const { row, column, re, im } of gram) {
      places.push(bath * frequencies + frequency, row * size + column);
      weights.push(re, im);
    }
  }
  return { places: new Int32Array(places), weights: new Float64Array(weights) };
}

/** Σ γ A†A, which has one block for each level. */
export function drainOf({ size, drains: { places, weights } }: SecularSystem, rates: Rates): ComplexMatrix {
  const drain = zeros(size);
  for (let k = 0; k < places.length; k += 2) {
    drain.re[places[k + 1]] += rates[places[k]] * weights[k];
    drain.im[places[k + 1]] += rates[places[k]] * weights[k + 1];
  }
  return drain;
}

/** The largest |γ| of each channel. */
export function magnitudesOf(sets: Rates[]): Rates {
  const largest = new Float64Array(sets[0].length);
  for (const rates of sets)
    for (let k = 0; k < rates.length; k++) largest[k] = Math.max(largest[k], Math.abs(rates[k]));
  return largest;
}

/** e^(iHt) · matrix · e^(−iHt): into the interaction picture, or with −t out of it. */
export function rotated({ size, energies }: SecularSystem, matrix: ComplexMatrix, time: number): ComplexMatrix {
  const phases = energies.map((energy) => expComplex(0, energy * time));
  const result = zeros(size);
  for (let i = 0, k = 0; i < size; i++) {
    for (let j = 0; j < size; j++, k++) {
      const cosine = phases[i].re * phases[j].re + phases[i].im * phases[j].im;
      const sine = phases[i].im * phases[j].re - phases[i].re * phases[j].im;
      result.re[k] = cosine * matrix.re[k] - sine * matrix.im[k];
      result.im[k] = cosine * matrix.im[k] + sine * matrix.re[k];
    }
  }
  return result;
}

/** A matrix of the interaction picture at `time`, in the site basis of the Schrödinger picture. */
export function onSites(system: SecularSystem, matrix: ComplexMatrix, time: number): ComplexMatrix {
  return inBasis(adjoint(system.basis), rotated(system, matrix, -time));
}
