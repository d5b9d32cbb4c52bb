import type { Progress } from '../result.js';
import { coordinatesOf, describePoint, type Grid } from './grid.js';

/** Turns the progress of single runs into that of the whole ensemble. */
export class EnsembleProgress {
  readonly #started = performance.now();
  /** Runs that this process computed. */
  #computed = 0;
  #done = 0;

  constructor(
    private readonly grid: Grid,
    private readonly total: number,
    private readonly report: ((progress: Progress) => void) | undefined,
  ) {}

  /** Counts runs as done, whether they were computed or recalled. */
  advance(runs: number): void {
    this.#done += runs;
  }

  /** The listener for a run that is about to start. */
  listenerFor(point: number, sample: number): ((progress: Progress) => void) | undefined {
    const { grid, total, report } = this;
    if (!report) return undefined;
    const where = [
      grid.axes.length > 0 && `point ${point + 1} of ${grid.points} (${describePoint(coordinatesOf(grid, point))})`,
      grid.samples > 1 && `sample ${sample + 1} of ${grid.samples}`,
    ];
    const [done, computed] = [this.#done, this.#computed++];
    const secondsEach = (performance.now() - this.#started) / 1000 / computed;
    let furthest = 0;
    return ({ stage, fraction, curves }) => {
      furthest = Math.max(furthest, fraction);
      report({
        stage: `${where.filter(Boolean).join(', ')}: ${stage}`,
        fraction: (done + furthest) / total,
        secondsRemaining: computed > 0 ? secondsEach * (total - done - furthest) : null,
        curves,
      });
    };
  }
}
