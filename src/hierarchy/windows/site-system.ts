// An open system whose baths each act on one site, in sparse form.
import type { Exponents } from '../../bath/types.js';
import { type ComplexMatrix, entriesOf, type MatrixEntry } from '../../math/complex-matrix.js';
import { extremeEigenvalues } from '../../math/extreme-eigenvalues.js';
import { meanEnergy } from '../local-terms.js';
import { modesOf, type OpenSystem, type SystemMode } from '../system.js';
import type { Truncation } from '../truncation.js';

/** The entries of a matrix, row by row. */
export type SparseRows = MatrixEntry[][];

/** All the baths of one site. The size of each coupling is folded into its exponents. */
export interface SiteBath {
  parts: Exponents[];
  modes: SystemMode[];
  terminator: number;
  weights: number[];
  caps: number[];
}

/**
 * Every list has one place more than there are sites: a ground state at the mean energy, on which nothing acts. A ket is
 * the coherence with it.
 */
export interface SiteSystem {
  sites: number;
  /** H less its mean energy, with the anticommutators of the channels in it. */
  hamiltonian: SparseRows;
  /** The largest Bohr frequency. */
  width: number;
  drives: SparseRows[];
  /** The entries of √rate · L in each row, for all channels. */
  jumps: (MatrixEntry & { channel: number })[][];
  /** Sites with equal baths share one. */
  baths: SiteBath[];
  bathOf: number[];
}

/** The one site that a coupling acts on; undefined if it acts on several. */
export function siteOf(coupling: ComplexMatrix): MatrixEntry | undefined {
  const [first, second] = entriesOf(coupling);
  return first && !second ? first : undefined;
}

export function rowsFrom(entries: MatrixEntry[], sites: number): SparseRows {
  const rows: SparseRows = Array.from({ length: sites + 1 }, () => []);
  for (const entry of entries) rows[entry.row].push(entry);
  return rows;
}

export function siteSystemOf(system: OpenSystem, truncation: Pick<Truncation, 'weights' | 'caps'>): SiteSystem {
  const sites = system.hamiltonian.size;
  return {
    sites,
    ...operatorsOf(system),
    drives: system.drives.map(({ operator }) => rowsFrom(entriesOf(operator), sites)),
    ...siteBathsOf(system, truncation),
  };
}

type Operators = Pick<SiteSystem, 'hamiltonian' | 'width' | 'jumps'>;

/** The trials of a search share these, and finding them scans N² numbers. */
const KNOWN_OPERATORS = new WeakMap<ComplexMatrix, { channels: OpenSystem['channels']; operators: Operators }>();

function operatorsOf({ hamiltonian, channels }: OpenSystem): Operators {
  const known = KNOWN_OPERATORS.get(hamiltonian);
  if (known?.channels === channels) return known.operators;
  const sites = hamiltonian.size;
  const sums = new Map<number, MatrixEntry>();
  const add = (row: number, column: number, re: number, im: number) => {
    const sum = sums.get(row * sites + column) ?? { row, column, re: 0, im: 0 };
    sums.set(row * sites + column, { row, column, re: sum.re + re, im: sum.im + im });
  };
  const mean = meanEnergy(hamiltonian);
  for (let site = 0; site < sites; site++) add(site, site, -mean, 0);

  const jumps: Operators['jumps'] = Array.from({ length: sites + 1 }, () => []);
  channels.forEach(({ operator, rate }, channel) => {
    const root = Math.sqrt(rate);
    const entries = entriesOf(operator).map((entry) => ({ ...entry, re: root * entry.re, im: root * entry.im }));
    for (const line of rowsFrom(entries, sites)) {
      for (const a of line) {
        jumps[a.row].push({ ...a, channel });
        // −(i/2) L†L
        for (const b of line)
          add(a.column, b.column, (a.re * b.im - a.im * b.re) / 2, -(a.re * b.re + a.im * b.im) / 2);
      }
    }
  });
  const untouched = entriesOf(hamiltonian).filter(({ row, column, re, im }) => {
    if (!sums.has(row * sites + column)) return true;
    add(row, column, re, im);
    return false;
  });
  const entries = untouched.concat([...sums.values()].filter(({ re, im }) => re !== 0 || im !== 0));
  const [lowest, highest] = extremeEigenvalues(hamiltonian);
  const operators = { hamiltonian: rowsFrom(entries, sites), width: highest - lowest, jumps };
  KNOWN_OPERATORS.set(hamiltonian, { channels, operators });
  return operators;
}

function siteBathsOf(system: OpenSystem, { weights, caps }: Pick<Truncation, 'weights' | 'caps'>) {
  type Part = { exponents: Exponents; level: number; first: number; end: number; name: number };
  const acting: Part[][] = Array.from({ length: system.hamiltonian.size + 1 }, () => []);
  // The copies of a bath share their exponents, weights and caps.
  const names = new Map<Exponents, number>();
  let first = 0;
  for (const { coupling, exponents } of system.baths) {
    const end = first + exponents.modes.length;
    const entry = siteOf(coupling);
    const name = names.get(exponents) ?? names.size;
    names.set(exponents, name);
    if (entry) acting[entry.row].push({ exponents, level: entry.re, first, end, name });
    first = end;
  }
  const bathOn = (site: Part[]): SiteBath => {
    const parts = site.map(({ exponents, level }) => scaledExponents(exponents, level));
    return {
      parts,
      modes: modesOf({ baths: parts.map((exponents) => ({ exponents })) }),
      terminator: parts.reduce((sum, part) => sum + part.terminator, 0),
      weights: site.flatMap(({ first, end }) => weights.slice(first, end)),
      caps: site.flatMap(({ first, end }) => caps.slice(first, end)),
    };
  };
  const baths: SiteBath[] = [];
  const [byName, byContent] = [new Map<string, number>(), new Map<string, number>()];
  const bathOf = acting.map((site) => {
    const key = site.map(({ name, level }) => `${name} ${level}`).join();
    if (!byName.has(key)) {
      const bath = bathOn(site);
      const content = JSON.stringify(bath);
      if (!byContent.has(content)) byContent.set(content, baths.push(bath) - 1);
      byName.set(key, byContent.get(content) as number);
    }
    return byName.get(key) as number;
  });
  return { baths, bathOf };
}

function scaledExponents({ modes, links, terminator }: Exponents, level: number): Exponents {
  return {
    modes: modes.map(({ decay, up, downRe, downIm }) => ({
      decay,
      up: level * up,
      downRe: level * downRe,
      downIm: level * downIm,
    })),
    links,
    terminator: level ** 2 * terminator,
  };
}

/** H_ii of every site, and of the ground state. */
export function siteEnergies({ hamiltonian }: SiteSystem): { re: number; im: number }[] {
  return hamiltonian.map((row) => row.find((entry) => entry.row === entry.column) ?? { re: 0, im: 0 });
}
