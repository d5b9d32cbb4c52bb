// The terms of the hierarchy (see assemble.ts) as maps between nodes. They depend on lists of ADOs and on no site.
import type { BlockBuilder } from '../block-builder.js';
import { type MapEntry, mapOf } from '../block-maps.js';
import type { SystemMode } from '../system.js';
import type { ClusterAdos } from './cluster-ados.js';
import { BRA, type Closure, fromAbove, fromBelow, KET } from './rungs.js';

/** A neighbour in the other list: its place there, the mode that differs, and whether the closure stands in for it. */
interface Rung {
  source: number;
  mode: SystemMode;
  isClosed: boolean;
}

/** The maps from a cluster with one site more or less to this one. */
export class Ladder {
  readonly #builder: BlockBuilder;
  readonly #closure: Closure;
  readonly #list: ClusterAdos;
  readonly #other: ClusterAdos;
  readonly #places: number[];
  readonly #rungs: Rung[][] = [];
  readonly #maps = new Map<number, number>();

  /** `places` gives the place in the other cluster of each site of this one: −1 for a site that it lacks. */
  constructor(builder: BlockBuilder, closure: Closure, list: ClusterAdos, other: ClusterAdos, places: number[]) {
    this.#builder = builder;
    this.#closure = closure;
    this.#list = list;
    this.#other = other;
    this.#places = places;
  }

  map(length: number, sourceLength: number, side: number, conjugate: number): number {
    const key = this.#keyOf(length, sourceLength, side, conjugate);
    const known = this.#maps.get(key);
    if (known !== undefined) return known;
    const coefficient = this.#places.includes(-1) ? fromBelow : fromAbove;
    return this.#made(key, length, (target, { source, mode }) =>
      source < sourceLength ? { target, source, ...coefficient(mode, 1, side), conjugate: conjugate === 1 } : [],
    );
  }

  /** The map of a node to itself that stands for the ADOs past the first `sourceLength` of the other list. */
  closing(length: number, sourceLength: number, side: number): number {
    const key = this.#keyOf(length, sourceLength, side, 2);
    return (
      this.#maps.get(key) ??
      this.#made(key, length, (target, { source, mode, isClosed }) =>
        isClosed && source >= sourceLength
          ? { target, source: target, ...this.#closure.rate(this.#list.ados[target], mode, 1, side) }
          : [],
      )
    );
  }

  #keyOf(length: number, sourceLength: number, side: number, variant: number): number {
    return ((length * (this.#other.ados.length + 1) + sourceLength) * 4 + side) * 3 + variant;
  }

  #made(key: number, length: number, entryOf: (target: number, rung: Rung) => MapEntry | []): number {
    while (this.#rungs.length < length) this.#rungs.push(this.#rungsOf(this.#rungs.length));
    const entries = this.#rungs
      .slice(0, length)
      .flatMap((rungs, target) => rungs.flatMap((rung) => entryOf(target, rung)));
    const map = this.#builder.addMap(mapOf(entries));
    this.#maps.set(key, map);
    return map;
  }

  #rungsOf(target: number): Rung[] {
    const [list, other, places] = [this.#list, this.#other, this.#places];
    const quantaOn = (site: number) => list.ados[target].quanta.slice(list.starts[site], list.starts[site + 1]);
    const moved = other.baths.flatMap(({ modes }, place) =>
      places.includes(place) ? quantaOn(places.indexOf(place)) : modes.map(() => 0),
    );
    const lost = places.indexOf(-1);
    if (lost >= 0) {
      const own = quantaOn(lost);
      if (own.reduce((sum, count) => sum + count) > 1) return [];
      return [{ source: other.placeOf(moved), mode: list.baths[lost].modes[own.indexOf(1)], isClosed: false }];
    }
    const gained = other.baths.findIndex((_, place) => !places.includes(place));
    return other.baths[gained].modes.map((mode, k) => {
      const above = moved.with(other.starts[gained] + k, 1);
      return { source: other.placeOf(above), mode, isClosed: this.#closure.applies(other, above, mode) };
    });
  }
}

/** The maps of a node to itself, for one list of ADOs. The damping of the list's first ADO is left to the node. */
export class InnerMaps {
  readonly #builder: BlockBuilder;
  readonly #closure: Closure;
  readonly #list: ClusterAdos;
  /** [ADO][mode]: the place of the ADO with one quantum more, and one fewer. */
  readonly #neighbours: { above: number; below: number }[][] = [];
  readonly #maps = new Map<number, number>();

  constructor(builder: BlockBuilder, closure: Closure, list: ClusterAdos) {
    this.#builder = builder;
    this.#closure = closure;
    this.#list = list;
  }

  /** `ket` and `bra` are places in the cluster, or −1 outside it. */
  map(length: number, ket: number, bra: number): number {
    const places = this.#list.baths.length + 1;
    const key = (length * places + ket + 1) * places + bra + 1;
    let map = this.#maps.get(key);
    if (map === undefined) {
      const entries: MapEntry[] = [];
      for (let target = 0; target < length; target++) this.#addEntries(entries, target, ket, bra, length);
      map = this.#builder.addMap(mapOf(entries.filter(({ source }) => source < length)));
      this.#maps.set(key, map);
    }
    return map;
  }

  #addEntries(entries: MapEntry[], target: number, ket: number, bra: number, length: number): void {
    const list = this.#list;
    const { quanta, damping } = list.ados[target];
    this.#neighbours[target] ??= quanta.map((count, k) => ({
      above: list.placeOf(quanta.with(k, count + 1)),
      below: count > 0 ? list.placeOf(quanta.with(k, count - 1)) : Infinity,
    }));
    entries.push({ target, source: target, re: list.ados[0].damping - damping, im: 0 });
    list.baths.forEach(({ modes }, site) => {
      const side = (site === ket ? KET : 0) + (site === bra ? BRA : 0);
      const start = list.starts[site];
      modes.forEach((mode, own) => {
        const count = quanta[start + own];
        for (const { column, rate } of count > 0 ? mode.links : []) {
          const gained = quanta[start + column] + 1;
          const source = list.placeOf(quanta.with(start + own, count - 1).with(start + column, gained));
          entries.push({ target, source, re: -Math.sqrt(count * gained) * rate, im: 0 });
        }
        if (side === 0) return;
        const { above, below } = this.#neighbours[target][start + own];
        entries.push({ target, source: above, ...fromAbove(mode, count + 1, side) });
        entries.push({ target, source: below, ...fromBelow(mode, count, side) });
        if (above >= length && this.#closure.applies(list, quanta.with(start + own, count + 1), mode)) {
          entries.push({ target, source: target, ...this.#closure.rate(list.ados[target], mode, count + 1, side) });
        }
      });
    });
  }
}

/** The maps that multiply the first so many elements by 1 or by i, and perhaps by a drive's field. */
export class ScalarMaps {
  readonly #builder: BlockBuilder;
  readonly #drive: number | undefined;
  readonly #maps: number[] = [];

  constructor(builder: BlockBuilder, drive?: number) {
    this.#builder = builder;
    this.#drive = drive;
  }

  /** ẏ_target += (re + i·im) y_source in the first `length` elements. `found` is as `Selection.find` gives it. */
  connect(target: number, found: number, length: number, re: number, im: number): void {
    if (re !== 0) this.#builder.addEdge(target, found >> 1, this.#map(length, 0, found & 1), re);
    if (im !== 0) this.#builder.addEdge(target, found >> 1, this.#map(length, 1, found & 1), im);
  }

  #map(length: number, imaginary: number, conjugate: number): number {
    const key = 4 * length + 2 * imaginary + conjugate;
    this.#maps[key] ??= this.#made(length, imaginary, conjugate === 1);
    return this.#maps[key];
  }

  #made(length: number, im: number, conjugate: boolean): number {
    const entries = Array.from({ length }, (_, k) => ({ target: k, source: k, re: 1 - im, im, conjugate }));
    return this.#builder.addMap(mapOf(entries, this.#drive));
  }
}
