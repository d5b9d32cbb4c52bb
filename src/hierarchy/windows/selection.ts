// Chooses the elements of the hierarchy that matter, before anything is propagated.
//
// A bath gains or loses a quantum only while the ket or the bra is on its site. So element (i, j) of an ADO is reached
// along a path from i to j through every site with quanta, its cluster, and acts on ρ by a path as long. The element is
// kept if the cost of the shortest such path, with that of the quanta, is within the budget.
import { GrowingList } from '../../math/growing-list.js';
import { type ClusterAdos, ClusterLibrary } from './cluster-ados.js';
import { type Conditions, costOf, Distances } from './distances.js';
import type { SiteSystem } from './site-system.js';
import { offerTop, type TopRequest } from './top.js';
import { Translations } from './translations.js';
import { Window } from './window.js';

export interface SelectionRequest extends Conditions, TopRequest {
  depth: number;
  maxExcitedBaths: number;
}

/** A set of sites with quanta, and its window: the elements that its ADOs keep, which are the nodes first … end − 1. */
export interface Cluster {
  sites: number[];
  list: ClusterAdos;
  first: number;
  end: number;
}

/** Another cluster, seen from one: site s there is `moved(s, origin)`. */
export interface Neighbour {
  cluster: Cluster;
  origin: number;
}

/** A node holds element (row, column), with row ≤ column, of the first `length` ADOs of one cluster. */
export class Selection {
  readonly system: SiteSystem;
  readonly request: SelectionRequest;
  readonly distances: Distances;
  readonly library: ClusterLibrary;
  /** The first is the empty one, whose only ADO is ρ. Within each, nodes ascend by row and then by column. */
  readonly clusters: Cluster[] = [];
  readonly row = new GrowingList(Uint16Array);
  readonly column = new GrowingList(Uint16Array);
  readonly length = new GrowingList(Uint32Array);
  elements = 0;
  /** Those that are stored. */
  ados = 0;
  readonly #cost = new GrowingList(Uint32Array);
  readonly #translations: Translations | undefined;
  readonly #budget: number;
  readonly #byKey = new Map<string, Cluster>();
  readonly #window: Window;
  readonly #check: (nodes: number, elements: number) => void;

  /** `check` is told the size so far, and may throw. */
  constructor(system: SiteSystem, request: SelectionRequest, check: (nodes: number, elements: number) => void) {
    this.system = system;
    this.request = request;
    this.#check = check;
    this.#translations = request.symmetry && new Translations(request.symmetry);
    this.distances = new Distances(system, request);
    this.library = libraryFor(system, request, this.distances, (ados) => check(ados, ados));
    this.#budget = this.library.empty.reach;
    this.#window = new Window(system.sites + 1);
    offerTop(this.#window, { ...request, sites: system.sites, budget: this.#budget }, this.distances);
    let layer = [this.#close([], this.library.empty)];
    while (layer.length > 0) layer = this.#nextLayer(layer);
    this.#renumber();
  }

  get nodes(): number {
    return this.row.length;
  }

  moved(site: number, origin: number): number {
    return this.#translations ? this.#translations.moved(site, origin) : site;
  }

  /** Twice the node of element (i, j), plus 1 if the node holds its conjugate; −1 if it is not kept. */
  find({ first, end }: Cluster, i: number, j: number): number {
    let row = Math.min(i, j);
    let column = Math.max(i, j);
    let mirrored = i > j;
    if (first === 0 && this.#translations) {
      mirrored = this.moved(i, j) < this.moved(j, i);
      column = mirrored ? this.moved(i, j) : this.moved(j, i);
      row = 0;
    }
    const rows = this.row.values;
    const columns = this.column.values;
    for (let low = first, high = end; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = rows[middle] - row || columns[middle] - column;
      if (order === 0) return 2 * middle + Number(mirrored);
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  /** The cluster with this site added, or taken away if it is there. */
  toggled({ sites }: Cluster, site: number): Neighbour | undefined {
    const { key, origins } = this.#named(toggle(sites, site));
    const cluster = this.#byKey.get(key);
    return cluster && { cluster, origin: origins[0] };
  }

  #named(given: number[]) {
    const { sites, origins } = this.#translations?.representative(given) ?? { sites: given, origins: NOWHERE };
    return { sites, origins, key: String.fromCharCode(...sites) };
  }

  /** The clusters with one more site: the ket of a kept element excites the site that it is on, and moves on. */
  #nextLayer(layer: Cluster[]): Cluster[] {
    type Seeded = { sites: number[]; list: ClusterAdos; seeds: number[] };
    const found = new Map<string, Seeded>();
    const { bathOf, sites: siteCount } = this.system;
    const [rows, columns, costs] = [this.row.values, this.column.values, this.#cost.values];
    for (const { sites: held, list, first, end } of layer) {
      const larger = new Map<number, { seeded: Seeded; origins: number[] }>();
      const excite = (site: number, other: number, cost: number) => {
        // The reach of a list does not depend on the order of its sites.
        if (site === siteCount || cost > this.library.extended(list, bathOf[site]).reach || held.includes(site)) return;
        let next = larger.get(site);
        if (!next) {
          const { sites, origins, key } = this.#named(toggle(held, site));
          const listOf = () =>
            sites.reduce((part, one) => this.library.extended(part, bathOf[one]), this.library.empty);
          next = { seeded: found.get(key) ?? { sites, list: listOf(), seeds: [] }, origins };
          found.set(key, next.seeded);
          larger.set(site, next);
        }
        for (const origin of next.origins)
          next.seeded.seeds.push(this.moved(site, origin), this.moved(other, origin), cost);
      };
      for (let node = first; node < end; node++) {
        excite(rows[node], columns[node], costs[node]);
        excite(columns[node], rows[node], costs[node]);
      }
    }
    return [...found.values()].map(({ sites, list, seeds }) => {
      for (let k = 0; k < seeds.length; k += 3) {
        for (const step of this.distances.around(seeds[k], this.#budget)) {
          if (seeds[k + 2] + step.cost > list.reach) break;
          this.#window.offer(step.site, seeds[k + 1], seeds[k + 2] + step.cost);
        }
      }
      return this.#close(sites, list);
    });
  }

  /** In the order of their sites, clusters that are near one another are near in memory. */
  #renumber(): void {
    const lists = [this.row, this.column, this.length].map(({ values }) => [values, values.slice(0, this.nodes)]);
    let next = 0;
    for (const [place, key] of [...this.#byKey.keys()].sort().entries()) {
      const cluster = this.#byKey.get(key) as Cluster;
      for (const [values, old] of lists) values.set(old.subarray(cluster.first, cluster.end), next);
      [cluster.first, cluster.end] = [next, next + cluster.end - cluster.first];
      this.clusters[place] = cluster;
      next = cluster.end;
    }
  }

  /** Makes a cluster of the elements that have been offered. */
  #close(sites: number[], list: ClusterAdos): Cluster {
    const first = this.nodes;
    let ados = 0;
    this.#window.drain((row, column, cost) => {
      const length = list.keeping(cost);
      this.row.push(row);
      this.column.push(column);
      this.length.push(length);
      this.#cost.push(cost);
      this.elements += length;
      ados = Math.max(ados, length);
    });
    this.ados += ados;
    this.#check(this.nodes, this.elements);
    const cluster = { sites, list, first, end: this.nodes };
    this.clusters.push(cluster);
    this.#byKey.set(String.fromCharCode(...sites), cluster);
    return cluster;
  }
}

function libraryFor(
  system: SiteSystem,
  request: SelectionRequest,
  distances: Distances,
  check: (ados: number) => void,
) {
  const budget = costOf(request.importance) + (request.sides === 2 ? distances.shortest : 0);
  const startsCoherent = request.start?.some(({ row, column }) => row !== column);
  const firstBond = startsCoherent ? 0 : request.coherences ? 0.5 : 1;
  return new ClusterLibrary(system.baths, request, distances, { ...request, budget, firstBond }, check);
}

/** The most quanta that an ADO of one site keeps. */
export function deepestTier(system: SiteSystem, request: SelectionRequest, check: (ados: number) => void): number {
  const library = libraryFor(system, request, new Distances(system, request), check);
  const ados = system.baths.flatMap((_, bath) => library.extended(library.empty, bath).ados);
  return ados.reduce(
    (most, { quanta }) =>
      Math.max(
        most,
        quanta.reduce((sum, count) => sum + count),
      ),
    0,
  );
}

const NOWHERE = [0];

function toggle(sites: number[], site: number): number[] {
  const at = sites.findIndex((one) => one >= site);
  if (at < 0) return [...sites, site];
  return sites[at] === site ? sites.toSpliced(at, 1) : sites.toSpliced(at, 0, site);
}
