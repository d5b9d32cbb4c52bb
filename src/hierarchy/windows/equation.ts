// The hierarchy on the selected elements. It keeps the trace, since every population of ρ is among them.
import type { MatrixEntry } from '../../math/complex-matrix.js';
import { BlockBuilder } from '../block-builder.js';
import type { BlockEquation } from '../blocks.js';
import type { SpectrumEstimate } from '../equation.js';
import { rotationOf } from '../spectrum.js';
import { InnerMaps, Ladder, ScalarMaps } from './maps.js';
import { BRA, Closure, KET } from './rungs.js';
import type { Cluster, Neighbour, Selection } from './selection.js';
import { type SparseRows, siteEnergies } from './site-system.js';

export function windowEquation(selection: Selection): BlockEquation {
  const { system, library, clusters } = selection;
  const [rows, columns, lengths] = [selection.row.values, selection.column.values, selection.length.values];
  const builder = new BlockBuilder();
  const energies = siteEnergies(system);
  const terminators = system.bathOf.map((bath) => system.baths[bath].terminator);
  for (const { list, first, end } of clusters) {
    for (let node = first; node < end; node++) {
      const i = rows[node];
      const j = columns[node];
      const loss = (i === j ? 0 : terminators[i] + terminators[j]) - energies[i].im - energies[j].im;
      builder.addNode(lengths[node], list.ados[0].damping + loss);
    }
  }

  const closure = new Closure(selection);
  const climber = new Climber(selection, builder, closure);
  const scalars = new ScalarMaps(builder);
  const inner = library.all.map((list) => new InnerMaps(builder, closure, list));
  const hops = system.hamiltonian.map((row) => row.filter((entry) => entry.row !== entry.column));
  const commutators = [hops, ...system.drives].map((operator, k) => ({
    operator: new WindowOperator(selection, operator),
    maps: k === 0 ? scalars : new ScalarMaps(builder, k - 1),
  }));
  for (const cluster of clusters) {
    climber.enter(cluster);
    for (const { operator } of commutators) operator.enter(cluster);
    for (let node = cluster.first; node < cluster.end; node++) {
      const i = rows[node];
      const j = columns[node];
      const connect = (maps: ScalarMaps, row: number, column: number, re: number, im: number) => {
        const found = selection.find(cluster, row, column);
        if (found >= 0) maps.connect(node, found, Math.min(lengths[node], lengths[found >> 1]), re, im);
      };
      const ket = cluster.sites.indexOf(i);
      builder.addEdge(node, node, inner[cluster.list.id].map(lengths[node], ket, cluster.sites.indexOf(j)));
      scalars.connect(node, 2 * node, lengths[node], 0, energies[j].re - energies[i].re);
      // −i (H ρ − ρ H†)
      for (const { operator, maps } of commutators) {
        for (const { column, re, im } of operator.row(i)) connect(maps, column, j, im, -re);
        for (const { column, re, im } of operator.row(j)) connect(maps, i, column, im, re);
      }
      // L ρ L†
      for (const a of system.jumps[i]) {
        for (const b of system.jumps[j]) {
          if (a.channel === b.channel)
            connect(scalars, a.column, b.column, a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im);
        }
      }
      if (i !== j) {
        climber.connect(node, i, KET);
        climber.connect(node, j, BRA);
      } else if (ket >= 0) climber.connect(node, i, KET + BRA);
    }
  }
  return builder.finish({ spectrum: windowSpectrum(selection), driveCount: system.drives.length });
}

/** Joins the nodes of one cluster at a time to those of the clusters with one site more or less. */
class Climber {
  readonly #selection: Selection;
  readonly #builder: BlockBuilder;
  readonly #closure: Closure;
  readonly #ladders = new Map<string, Ladder>();
  readonly #bySite = new Map<number, { neighbour?: Neighbour; ladder?: Ladder; isAbove?: boolean }>();
  #cluster: Cluster;

  constructor(selection: Selection, builder: BlockBuilder, closure: Closure) {
    this.#selection = selection;
    this.#builder = builder;
    this.#closure = closure;
    this.#cluster = selection.clusters[0];
  }

  enter(cluster: Cluster): void {
    this.#cluster = cluster;
    this.#bySite.clear();
  }

  /** The bath of `site` gains its first quantum, or loses its last. */
  connect(node: number, site: number, side: number): void {
    const [selection, lengths] = [this.#selection, this.#selection.length.values];
    const { neighbour, ladder, isAbove } = this.#bySite.get(site) ?? this.#look(site);
    if (!ladder) return;
    let sourceLength = 0;
    if (neighbour) {
      const row = selection.moved(selection.row.values[node], neighbour.origin);
      const found = selection.find(
        neighbour.cluster,
        row,
        selection.moved(selection.column.values[node], neighbour.origin),
      );
      if (found >= 0) {
        sourceLength = lengths[found >> 1];
        this.#builder.addEdge(node, found >> 1, ladder.map(lengths[node], sourceLength, side, found & 1));
      }
    }
    if (isAbove) this.#builder.addEdge(node, node, ladder.closing(lengths[node], sourceLength, side));
  }

  #look(site: number) {
    const [selection, { sites, list }] = [this.#selection, this.#cluster];
    const neighbour = selection.toggled(this.#cluster, site);
    const isAbove = !sites.includes(site);
    let ladder: Ladder | undefined;
    if (neighbour || isAbove) {
      const other = neighbour?.cluster.list ?? selection.library.extended(list, selection.system.bathOf[site]);
      const places = sites.map((one, place) =>
        neighbour ? neighbour.cluster.sites.indexOf(selection.moved(one, neighbour.origin)) : place,
      );
      const key = `${list.id} ${other.id} ${places}`;
      ladder = this.#ladders.get(key) ?? new Ladder(this.#builder, this.#closure, list, other, places);
      this.#ladders.set(key, ladder);
    }
    const found = { neighbour, ladder, isAbove };
    this.#bySite.set(site, found);
    return found;
  }
}

/** Rows this short are read whole. */
const SHORT_ROW = 8;

/** An operator's entries among the sites of one window at a time, so that long-range couplings cost no more than those. */
export class WindowOperator {
  readonly #selection: Selection;
  readonly #rows: SparseRows;
  readonly #byColumn: Map<number, MatrixEntry>[] = [];
  readonly #narrowed = new Map<number, MatrixEntry[]>();
  readonly #isSparse: boolean;
  #sites: number[] | undefined;

  constructor(selection: Selection, rows: SparseRows) {
    this.#selection = selection;
    this.#rows = rows;
    this.#isSparse = rows.every((row) => row.length <= SHORT_ROW);
  }

  enter({ first, end }: Cluster): void {
    if (this.#isSparse) return;
    const { row, column } = this.#selection;
    this.#narrowed.clear();
    // Under a symmetry, ρ has elements on sites that none of its nodes names.
    this.#sites =
      first === 0
        ? undefined
        : [...new Set([...row.values.subarray(first, end), ...column.values.subarray(first, end)])];
  }

  row(site: number): MatrixEntry[] {
    const whole = this.#rows[site];
    if (!this.#sites || whole.length <= this.#sites.length) return whole;
    this.#byColumn[site] ??= new Map(whole.map((entry) => [entry.column, entry]));
    const narrowed = this.#narrowed.get(site) ?? this.#sites.flatMap((other) => this.#byColumn[site].get(other) ?? []);
    this.#narrowed.set(site, narrowed);
    return narrowed;
  }
}

/** A ladder whose top rung is b reaches about this many times b in frequency. */
const LADDER_REACH = 1.4;

export function windowSpectrum({ system, request, clusters }: Selection): SpectrumEstimate {
  let [decay, rotation, rung] = [0, 0, 0];
  for (const { baths, ados } of new Set(clusters.map(({ list }) => list))) {
    const rotations = baths.flatMap(({ modes }) => modes.map((mode) => rotationOf(mode, modes)));
    for (const ado of ados) {
      decay = Math.max(decay, ado.damping);
      rung = Math.max(rung, ado.rung);
      rotation = Math.max(
        rotation,
        ado.quanta.reduce((sum, count, k) => sum + count * rotations[k], 0),
      );
    }
  }
  const terminator = Math.max(...system.baths.map((bath) => bath.terminator));
  const loss = Math.max(...siteEnergies(system).map(({ im }) => -im));
  return {
    decay: decay + request.sides * terminator + 4 * loss,
    frequency: system.width + rotation + LADDER_REACH * Math.sqrt(request.sides * rung),
    slowFrequency: system.width,
  };
}
