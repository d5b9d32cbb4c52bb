// States on the selected elements: lists of (re, im) pairs, node by node.
import { type Complex, complex } from '../../math/complex.js';
import type { MatrixEntry } from '../../math/complex-matrix.js';
import { displacementsOf } from '../relaxed.js';
import { WindowOperator } from './equation.js';
import type { Selection } from './selection.js';
import { rowsFrom } from './site-system.js';

/** A Hermitian matrix times the baths' equilibrium. With `relaxed`, that of each population is around its own site. */
export function productState(
  selection: Selection,
  nodeStart: Uint32Array,
  entries: MatrixEntry[],
  relaxed = false,
): Float64Array {
  const { system, clusters } = selection;
  const singles = relaxed ? clusters.filter(({ sites }) => sites.length === 1) : [];
  const state = new Float64Array(2 * nodeStart[(singles.at(-1) ?? clusters[0]).end]);
  for (const { row, column, re, im } of entries) {
    const found = selection.find(clusters[0], row, column);
    if (found >= 0 && found % 2 === 0) [state[found], state[found + 1]] = [re, im];
  }
  const displacements = system.baths.map(({ parts }) =>
    relaxed ? parts.flatMap((part) => displacementsOf(part)) : [],
  );
  for (const cluster of singles) {
    const [site] = cluster.sites;
    const found = selection.find(cluster, site, site);
    if (found < 0) continue;
    const [population, shifts] = [state[selection.find(clusters[0], site, site)], displacements[system.bathOf[site]]];
    cluster.list.ados.slice(0, selection.length.values[found >> 1]).forEach(({ quanta }, place) => {
      let amplitude = population;
      quanta.forEach((count, k) => {
        for (let quantum = 1; quantum <= count; quantum++) amplitude *= shifts[k] / Math.sqrt(quantum);
      });
      state[2 * (nodeStart[found >> 1] + place)] = amplitude;
    });
  }
  return state;
}

/** B ρ = X + iY on every ADO of a whole state, as the Hermitian X and Y. B is Hermitian. */
export function leftMultiplied(
  selection: Selection,
  nodeStart: Uint32Array,
  state: Float64Array,
  entries: MatrixEntry[],
): Float64Array[] {
  const [even, odd] = [new Float64Array(state.length), new Float64Array(state.length)];
  const operator = new WindowOperator(selection, rowsFrom(entries, selection.system.sites));
  const [rows, columns, lengths] = [selection.row.values, selection.column.values, selection.length.values];
  for (const cluster of selection.clusters) {
    operator.enter(cluster);
    for (let node = cluster.first; node < cluster.end; node++) {
      // X = (Bρ + ρB)/2 and Y = (Bρ − ρB)/2i.
      const add = (found: number, re: number, im: number, sign: number) => {
        const count = found < 0 ? 0 : Math.min(lengths[node], lengths[found >> 1]);
        for (let k = 0; k < count; k++) {
          const [to, from] = [2 * (nodeStart[node] + k), 2 * (nodeStart[found >> 1] + k)];
          const [x, y] = [state[from] / 2, (found & 1 ? -state[from + 1] : state[from + 1]) / 2];
          even[to] += re * x - im * y;
          even[to + 1] += re * y + im * x;
          odd[to] += sign * (re * y + im * x);
          odd[to + 1] -= sign * (re * x - im * y);
        }
      };
      const [i, j] = [rows[node], columns[node]];
      for (const { column, re, im } of operator.row(i)) add(selection.find(cluster, column, j), re, im, 1);
      for (const { column, re, im } of operator.row(j)) add(selection.find(cluster, i, column), re, -im, -1);
    }
  }
  return [even, odd];
}

/** Reads ρ = X + iY from the records of one or two members, of the nodes of ρ that are given. */
export class TopReader {
  readonly probes: number[];
  readonly #selection: Selection;
  readonly #places = new Map<number, number>();

  /** Only these elements can be read; left out, all. */
  constructor(selection: Selection, elements?: { row: number; column: number }[]) {
    const [top] = selection.clusters;
    this.#selection = selection;
    const nodes = elements?.map(({ row, column }) => selection.find(top, row, column) >> 1);
    this.probes = nodes
      ? [...new Set(nodes)].filter((node) => node >= 0)
      : Array.from({ length: top.end }, (_, node) => node);
    for (const [place, node] of this.probes.entries()) this.#places.set(node, place);
  }

  /** sample ↦ Tr(A ρ) */
  traceWith(operator: MatrixEntry[]): (sample: Float64Array) => Complex {
    // The weights of the real and the imaginary part of each probe.
    const weights = new Map<number, Complex>();
    const add = (place: number, re: number, im: number) => {
      const sum = weights.get(place) ?? complex(0);
      weights.set(place, complex(sum.re + re, sum.im + im));
    };
    for (const { row, column, re, im } of operator) {
      const found = this.#selection.find(this.#selection.clusters[0], column, row);
      const [place, sign] = [this.#places.get(found >> 1), found & 1 ? -1 : 1];
      if (place === undefined) continue;
      add(2 * place, re, im);
      if (row !== column) add(2 * place + 1, -sign * im, sign * re);
    }
    const [terms, second] = [[...weights], 2 * this.probes.length];
    return (sample) => {
      const sum = complex(0);
      for (const [place, { re, im }] of terms) {
        const other = sample.length > second ? sample[second + place] : 0;
        sum.re += re * sample[place] - im * other;
        sum.im += im * sample[place] + re * other;
      }
      return sum;
    };
  }

  /** Each member as a packed Hermitian matrix, one after the other. Not under a symmetry. */
  packed(sample: Float64Array): Float64Array {
    const { system, row, column } = this.#selection;
    const [n, count] = [system.sites, this.probes.length];
    const packed = new Float64Array((sample.length / (2 * count)) * n * n);
    for (let k = 0; 2 * k < sample.length; k++) {
      const [node, start] = [this.probes[k % count], Math.floor(k / count) * n * n];
      const [i, j] = [row.values[node], column.values[node]];
      const im = i === j ? 0 : sample[2 * k + 1];
      packed[start + i * n + j] = sample[2 * k] + im;
      packed[start + j * n + i] = sample[2 * k] - im;
    }
    return packed;
  }
}
