import { type Demand, expansionLadder } from '../../bath/ladder.js';
import type { Bath, Expansion } from '../../bath/types.js';

/** The expansions of all the baths, rung by rung. A pinned one, or one whose ladder has ended, stays as it is. */
export class Ladders {
  readonly #open: (AsyncGenerator<Expansion> | undefined)[];
  /** [bath][rung] */
  readonly #rungs: Expansion[][];

  constructor(baths: Bath[], pinned: (Expansion | undefined)[], demandOf: (bath: number) => Demand) {
    this.#open = pinned.map((expansion, bath) =>
      expansion ? undefined : expansionLadder(baths[bath], demandOf(bath)),
    );
    this.#rungs = pinned.map((expansion) => (expansion ? [expansion] : []));
  }

  async at(rung: number): Promise<Expansion[]> {
    for (const [bath, ladder] of this.#open.entries()) {
      while (ladder && this.#rungs[bath].length <= rung) {
        const { done, value } = await ladder.next();
        if (done) break;
        this.#rungs[bath].push(value);
      }
    }
    return this.#rungs.map((rungs) => rungs[Math.min(rung, rungs.length - 1)]);
  }

  async reaches(rung: number): Promise<boolean> {
    await this.at(rung);
    return this.#rungs.some((rungs) => rungs.length > rung);
  }

  /** The largest error among the expansions that are not pinned, on a rung that has been reached. */
  errorAt(rung: number): number {
    const open = this.#rungs.filter((_, bath) => this.#open[bath]);
    return Math.max(0, ...open.map((rungs) => rungs[Math.min(rung, rungs.length - 1)].error));
  }
}
