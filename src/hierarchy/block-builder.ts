import { GrowingList } from '../math/growing-list.js';
import { estimateBlockSpectrum } from './block-algebra.js';
import type { BlockEquation, BlockMap } from './blocks.js';
import type { SpectrumEstimate } from './equation.js';

/** Collects the nodes, maps and edges of a `BlockEquation`, in any order. */
export class BlockBuilder {
  readonly #nodeStart = new GrowingList(Uint32Array);
  readonly #damping = new GrowingList(Float64Array);
  readonly #target = new GrowingList(Uint32Array);
  readonly #source = new GrowingList(Uint32Array);
  readonly #map = new GrowingList(Uint32Array);
  readonly #weight = new GrowingList(Float64Array);
  readonly #maps: BlockMap[] = [];
  readonly #byHash = new Map<number, number[]>();
  readonly #byKey = new Map<string | number, number>();

  constructor() {
    this.#nodeStart.push(0);
  }

  get nodes(): number {
    return this.#damping.length;
  }

  /** Complex elements in all nodes so far. */
  get elements(): number {
    return this.#nodeStart.values[this.nodes];
  }

  /** Returns the index of a new node of this many complex elements. */
  addNode(elements: number, damping = 0): number {
    this.#nodeStart.push(this.elements + elements);
    this.#damping.push(damping);
    return this.nodes - 1;
  }

  /** Returns the map's index. Equal maps get the same one. */
  addMap(map: BlockMap): number {
    const hash = hashOf(map);
    const alike = this.#byHash.get(hash) ?? [];
    const known = alike.find((index) => areEqual(this.#maps[index], map));
    if (known !== undefined) return known;
    this.#byHash.set(hash, [...alike, this.#maps.length]);
    return this.#maps.push(map) - 1;
  }

  /** The same, but `make` is called only for a key that is new. */
  mapFor(key: string | number, make: () => BlockMap): number {
    const index = this.#byKey.get(key) ?? this.addMap(make());
    this.#byKey.set(key, index);
    return index;
  }

  /** ẏ_target += weight · map(y_source). An edge that does nothing is left out. */
  addEdge(target: number, source: number, map: number, weight = 1): void {
    if (weight === 0 || this.#maps[map].target.length === 0) return;
    this.#target.push(target);
    this.#source.push(source);
    this.#map.push(map);
    this.#weight.push(weight);
  }

  /** The spectrum is estimated from the entries unless it is given. */
  finish(options: { spectrum?: SpectrumEstimate; driveCount?: number } = {}): BlockEquation {
    const graph = {
      nodes: this.nodes,
      nodeStart: this.#nodeStart.finish(),
      damping: this.#damping.finish(),
      maps: this.#maps,
      driveCount: options.driveCount ?? this.#maps.reduce((count, { drive = -1 }) => Math.max(count, drive + 1), 0),
      ...this.#edgesByTarget(),
    };
    checkBounds(graph);
    return { form: 'blocks', ...graph, spectrum: options.spectrum ?? estimateBlockSpectrum(graph) };
  }

  #edgesByTarget() {
    const targets = this.#target.finish();
    const [sources, maps, weights] = [this.#source.finish(), this.#map.finish(), this.#weight.finish()];
    const edgeStart = new Uint32Array(this.nodes + 1);
    let sorted = true;
    for (let edge = 0; edge < targets.length; edge++) {
      if (targets[edge] >= this.nodes) throw new Error(`An edge leads to node ${targets[edge]} of ${this.nodes}.`);
      edgeStart[targets[edge] + 1]++;
      if (edge > 0 && targets[edge] < targets[edge - 1]) sorted = false;
    }
    for (let node = 0; node < this.nodes; node++) edgeStart[node + 1] += edgeStart[node];
    if (sorted) return { edgeStart, edgeSource: sources, edgeMap: maps, edgeWeight: weights };
    const free = edgeStart.slice();
    const [edgeSource, edgeMap] = [new Uint32Array(targets.length), new Uint32Array(targets.length)];
    const edgeWeight = new Float64Array(targets.length);
    for (let edge = 0; edge < targets.length; edge++) {
      const slot = free[targets[edge]]++;
      edgeSource[slot] = sources[edge];
      edgeMap[slot] = maps[edge];
      edgeWeight[slot] = weights[edge];
    }
    return { edgeStart, edgeSource, edgeMap, edgeWeight };
  }
}

/** A kernel checks no index, so a map that is too large for its nodes would silently touch their neighbours. */
function checkBounds({
  nodes,
  nodeStart,
  maps,
  edgeStart,
  edgeSource,
  edgeMap,
}: Omit<BlockEquation, 'form' | 'spectrum'>) {
  const reach = (indices: Uint32Array) => indices.reduce((most, index) => Math.max(most, index + 1), 0);
  const [targets, sources] = [maps.map(({ target }) => reach(target)), maps.map(({ source }) => reach(source))];
  for (let node = 0; node < nodes; node++) {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const source = edgeSource[edge];
      const fits =
        targets[edgeMap[edge]] <= nodeStart[node + 1] - nodeStart[node] &&
        sources[edgeMap[edge]] <= nodeStart[source + 1] - nodeStart[source];
      if (!fits) throw new Error(`Map ${edgeMap[edge]} does not fit the edge from node ${source} to node ${node}.`);
    }
  }
}

const REAL = new Float64Array(1);
const REAL_WORDS = new Uint32Array(REAL.buffer);

function hashOf({ target, source, re, im }: BlockMap): number {
  let hash = target.length;
  for (let k = 0; k < target.length; k++) {
    REAL[0] = re[k] + Math.PI * im[k];
    hash = Math.imul(hash ^ (hash >>> 15) ^ REAL_WORDS[0], 0x9e3779b1) + REAL_WORDS[1];
    hash = Math.imul(hash ^ (hash >>> 13) ^ (target[k] << 16) ^ source[k], 0x85ebca6b);
  }
  return hash;
}

function areEqual(a: BlockMap, b: BlockMap): boolean {
  const sameEntry = (target: number, k: number) =>
    target === b.target[k] &&
    a.source[k] === b.source[k] &&
    a.re[k] === b.re[k] &&
    a.im[k] === b.im[k] &&
    (a.conjugate?.[k] ?? 0) === (b.conjugate?.[k] ?? 0);
  return a.drive === b.drive && a.target.length === b.target.length && a.target.every(sameEntry);
}
