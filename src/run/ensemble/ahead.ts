import { NO_JOURNAL } from '../../engine/journal.js';
import type { Seat } from '../../engine/request.js';
import { SharedGpu } from '../../engine/shared-gpu.js';
import type { Environment } from '../options.js';
import type { Result } from '../result.js';
import type { Span } from './shards.js';

type Solve = (point: number, sample: number, environment: Environment) => Promise<Result>;

interface Place {
  point: number;
  sample: number;
}

/** A run that was started early. `alone` is set if it proved unfit to share the GPU, and gave up. */
interface Early extends Place {
  result: Promise<Result>;
  alone: boolean;
}

const order = (a: Place, b: Place) => a.point - b.point || a.sample - b.sample;

/**
 * Runs are asked for one at a time, in order. Where they share a GPU, the next ones start early. Those keep no journal:
 * a checkpoint has them once their turn has come.
 */
export class RunsAhead {
  readonly #shares: Span[][];
  readonly #environment: Environment;
  readonly #solve: Solve;
  readonly #gpu: SharedGpu;
  #early: Early[] = [];
  readonly #underWay = new Set<Promise<unknown>>();
  #current: Place & Pick<Environment, 'onProgress'> = { point: 0, sample: 0 };
  #clock = { read: performance.now(), shown: 0 };

  /** `shares` has the samples to run at each point. */
  constructor(shares: Span[][], runs: number, environment: Environment, solve: Solve) {
    this.#shares = shares;
    this.#environment = environment;
    this.#solve = solve;
    this.#gpu = new SharedGpu(environment, runs);
  }

  async run(point: number, sample: number, environment: Environment): Promise<Result> {
    const place = { point, sample };
    this.#current = { ...place, onProgress: environment.onProgress };
    const early = this.#early.find((run) => order(run, place) === 0);
    this.#early = this.#early.filter((run) => order(run, place) > 0);
    this.#startMore();
    await early?.result.catch(() => {});
    if (early && !early.alone) return early.result;
    return this.#start(place, environment, async (work) => {
      const backend = await this.#gpu.backendFor(work);
      this.#startMore();
      return backend;
    });
  }

  async dispose(): Promise<void> {
    await Promise.all(this.#underWay);
    await this.#gpu.dispose();
  }

  #startMore(): void {
    while (this.#early.length + 1 < this.#gpu.width && !this.#environment.signal?.aborted) {
      const place = this.#after(this.#early.at(-1) ?? this.#current);
      if (!place) return;
      const onProgress: Environment['onProgress'] = (progress) => {
        if (order(place, this.#current) === 0) this.#current.onProgress?.(progress);
      };
      const result = this.#start(place, { ...this.#environment, journal: NO_JOURNAL, onProgress }, async (work) => {
        const backend = await this.#gpu.backendFor(work);
        if (backend) return backend;
        early.alone = true;
        throw new Error('This run waits for its turn.');
      });
      const early: Early = { ...place, result, alone: false };
      this.#early.push(early);
    }
  }

  #start({ point, sample }: Place, environment: Environment, share: Seat['share']): Promise<Result> {
    const began = this.#now();
    const result = this.#solve(point, sample, { ...environment, seat: { share, now: () => this.#now() } }).then(
      (solved) => ({ ...solved, run: { ...solved.run, seconds: (this.#now() - began) / 1000 } }),
    );
    const ended: Promise<unknown> = result
      .catch(() => {})
      .then(() => {
        this.#now();
        this.#underWay.delete(ended);
      });
    this.#underWay.add(ended);
    return result;
  }

  /** Milliseconds, divided among the runs under way. */
  #now(): number {
    const read = performance.now();
    this.#clock = { read, shown: this.#clock.shown + (read - this.#clock.read) / (this.#underWay.size || 1) };
    return this.#clock.shown;
  }

  #after(place: Place): Place | undefined {
    for (let { point } = place, sample = place.sample + 1; point < this.#shares.length; point++, sample = 0) {
      const span = this.#shares[point].find(({ to }) => to > sample);
      if (span) return { point, sample: Math.max(span.from, sample) };
    }
    return undefined;
  }
}
