import { type Equation, nodeSize } from '../../../hierarchy/equation.js';
import type { NodeRange } from '../../gpu/links.js';
import { type GraphPart, TILE_NODES as LANES } from './kernel.js';

/** `DAMPING` and `FIRST_ROUND` in node.wgsl. */
const DAMPING = 8;
const FIRST_ROUND = DAMPING + LANES;

/** Deals the edges of each tile into the rounds of node.wgsl. */
export class Rounds {
  readonly #equation: Equation;
  /** For each term, its operator's place in a round. */
  readonly #slotOf: Uint8Array;
  readonly #roundWords: number;
  /** For each operator, the edges of one node so far. */
  readonly #dealt: Uint32Array;

  constructor(equation: Equation, operators: number[]) {
    this.#equation = equation;
    this.#slotOf = Uint8Array.from(equation.terms, ({ operator }) => operators.indexOf(operator));
    this.#roundWords = 3 * LANES * operators.length;
    this.#dealt = new Uint32Array(operators.length);
  }

  words(into: NodeRange, from: NodeRange) {
    return this.#wordsFor(this.#furtherRounds(into, from));
  }

  graph({ nodes, into, from, linkWords }: GraphPart) {
    const { edgeStart, edgeSource, edgeTerm, damping } = this.#equation;
    const [size, roundWords, dealt, slotOf] = [nodeSize(this.#equation), this.#roundWords, this.#dealt, this.#slotOf];
    const further = this.#furtherRounds(nodes, from);
    const words = this.#wordsFor(further);
    const [rows, links] = [new Uint32Array(words.rows), new Uint32Array(words.links)];
    const floats = new Float32Array(rows.buffer);
    for (let tile = 0, start = 0; tile < further.length; start += further[tile++] * roundWords) {
      const row = tile * (FIRST_ROUND + roundWords);
      const first = nodes.first + tile * LANES;
      const end = start + further[tile] * roundWords;
      rows[row] = linkWords + start;
      rows[row + 1] = linkWords + end;
      // A missing edge reads the tile itself, which is in the cache.
      const idle = from.first === into.first ? (first - into.first) * size : 0;
      clearRounds(rows, row + FIRST_ROUND, row + FIRST_ROUND + roundWords, idle);
      clearRounds(links, start, end, idle);
      for (let lane = 0, node = first; lane < LANES && node < nodes.first + nodes.count; lane++, node++) {
        floats[row + DAMPING + lane] = damping[node];
        for (let slot = 0; slot < dealt.length; slot++) dealt[slot] = 0;
        for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
          const source = edgeSource[e] - from.first;
          if (source < 0 || source >= from.count) continue;
          const slot = slotOf[edgeTerm[e]];
          const turn = dealt[slot]++;
          const table = turn < 2 ? rows : links;
          const at = (turn < 2 ? row + FIRST_ROUND : start + ((turn >> 1) - 1) * roundWords) + 3 * LANES * slot + lane;
          table[at + (turn & 1) * LANES] = source * size - (source % LANES) * (size - 1);
          table[at + 2 * LANES] |= (edgeTerm[e] + 1) << (16 * (turn & 1));
        }
      }
    }
    return { rows, links };
  }

  #wordsFor(further: Uint32Array) {
    const rounds = further.reduce((sum, count) => sum + count, 0);
    return { rows: further.length * (FIRST_ROUND + this.#roundWords), links: rounds * this.#roundWords };
  }

  /** For each tile, its rounds after the first. */
  #furtherRounds(into: NodeRange, from: NodeRange): Uint32Array {
    const { edgeStart, edgeSource, edgeTerm } = this.#equation;
    const [dealt, slotOf] = [this.#dealt, this.#slotOf];
    const further = new Uint32Array(Math.ceil(into.count / LANES));
    for (let node = 0; node < into.count; node++) {
      let rounds = 0;
      for (let slot = 0; slot < dealt.length; slot++) dealt[slot] = 0;
      for (let e = edgeStart[into.first + node], end = edgeStart[into.first + node + 1]; e < end; e++) {
        const source = edgeSource[e] - from.first;
        if (source >= 0 && source < from.count) rounds = Math.max(rounds, dealt[slotOf[edgeTerm[e]]]++ >> 1);
      }
      const tile = Math.floor(node / LANES);
      further[tile] = Math.max(further[tile], rounds);
    }
    return further;
  }
}

/** Points both sources of every operator at the tile that starts at `idle`. */
function clearRounds(table: Uint32Array, start: number, end: number, idle: number): void {
  for (let at = start; at < end; at += 3 * LANES) {
    for (let lane = 0; lane < LANES; lane++) table[at + lane] = table[at + LANES + lane] = idle + lane;
  }
}
