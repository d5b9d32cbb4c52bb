import { type Journal, withSlotPrefix } from '../../engine/journal.js';
import { describeError } from '../../errors.js';
import { prepareJob } from '../../job/prepare.js';
import type { Job } from '../../job/schema/job.js';
import { fileDigestsOf } from '../checkpoint/identity.js';
import type { Environment } from '../options.js';
import { RESULT_FORMAT, type Result, type RunSummary, StoppedError } from '../result.js';
import { taskOf } from '../setup.js';
import { RunsAhead } from './ahead.js';
import { assemble } from './assemble.js';
import { checkEnsemble, checkResultSize } from './check.js';
import { samplerOf } from './disorder.js';
import { type Grid, gridOf, jobAt, positionsOf } from './grid.js';
import { EnsembleProgress } from './progress.js';
import type { EnsembleResult } from './result.js';
import { checkShard, halves, type Shard, type ShardPart, type Span, spansOf } from './shards.js';
import { failedTally, joinRuns, joinTallies, STORED_TALLY, type Tally, tallyOf } from './tally.js';

type Solve = (job: Job, environment: Environment) => Promise<Result>;

class EnsembleRun {
  /** The largest finished subtrees, in order. */
  readonly parts: ShardPart[] = [];
  firstFailure: unknown;
  private sized = false;

  constructor(
    private readonly job: Job,
    private readonly grid: Grid,
    private readonly environment: Environment,
    private readonly ahead: RunsAhead,
    private readonly progress: EnsembleProgress,
  ) {}

  async runPoint(point: number, spans: Span[]): Promise<void> {
    const { job, grid, environment, parts, progress } = this;
    const task = await taskOf(job, environment);

    const runSample = async (sample: number, journal: Journal): Promise<Tally> => {
      environment.signal?.throwIfAborted();
      const result = await this.ahead.run(point, sample, {
        ...environment,
        journal: withSlotPrefix(journal, `${point}.${sample} `),
        onProgress: progress.listenerFor(point, sample),
      });
      return tallyOf(job, task, sample, result);
    };

    const runSpan = async (span: Span, journal: Journal): Promise<Tally> => {
      const before = parts.length;
      // A search that ran out of budget is taken up again once the budget changes.
      const key = `point ${point}, samples ${span.from}-${span.to}, budget ${job.budget?.seconds} ${job.budget?.memory_gb}`;
      const work = { kind: 'run group', stored: STORED_TALLY, key };
      let tally: Tally;
      if (span.to - span.from > 1) {
        const [left, right] = halves(span);
        tally = await journal.remember(work, async (inner) =>
          joinTallies(await runSpan(left, inner), await runSpan(right, inner)),
        );
      } else {
        tally = await journal
          .remember(work, (inner) => runSample(span.from, inner))
          .catch((error) => {
            if (error instanceof StoppedError || environment.signal?.aborted) throw error;
            this.firstFailure ??= error;
            return failedTally(span.from, describeError(error));
          });
      }
      const children = parts.splice(before, Number.POSITIVE_INFINITY, { point, ...span, tally });
      if (children.length === 0) progress.advance(span.to - span.from);
      if (!this.sized && tally.count > 0) {
        this.sized = true;
        checkResultSize(grid, [tally.values, tally.squares]);
      }
      return tally;
    };

    for (const span of spans) await runSpan(span, environment.journal);
  }
}

/** Solves one sample of one point. A point's job is prepared once for its consecutive samples. */
function solverOf(job: Job, grid: Grid, environment: Environment, solve: Solve) {
  const samplerAt = async (point: number) => {
    const pointJob = await prepareJob(jobAt(job, grid.axes, positionsOf(grid, point)), environment);
    return samplerOf(pointJob, await taskOf(job, environment));
  };
  let last: { point: number; sampler: ReturnType<typeof samplerAt> } | undefined;
  return async (point: number, sample: number, own: Environment) => {
    if (last?.point !== point) last = { point, sampler: samplerAt(point) };
    return solve((await last.sampler)(sample), own);
  };
}

async function shardResult(
  job: Job,
  environment: Environment,
  shard: Shard,
  parts: ShardPart[],
): Promise<EnsembleResult> {
  const idle: RunSummary = {
    backend: 'cpu',
    device: environment.platform.processor,
    precision: 'double',
    ados: 0,
    applications: 0,
    seconds: 0,
    error_estimate: null,
    converged: null,
    versions: { webheom: WEBHEOM_VERSION, runtime: environment.platform.runtime },
  };
  const run = parts.reduce<RunSummary | null>((sum, { tally }) => joinRuns(sum, tally.run), null) ?? idle;
  const failures = parts.flatMap(({ tally }) => tally.failures);
  const failed = failures.reduce((sum, { count }) => sum + count, 0);
  return {
    format: RESULT_FORMAT,
    job,
    warnings: failed > 0 ? [`${failed} of this shard's runs failed. The first: ${failures[0].message}`] : [],
    run: { ...run, converged: failed > 0 ? false : run.converged },
    shard: { ...shard, files: await fileDigestsOf(job, environment.readFile), parts },
  };
}

/** Runs a job with `sweep` or `disorder`, or the shard of it that the environment names. */
export async function runEnsemble(job: Job, environment: Environment, solve: Solve): Promise<EnsembleResult> {
  const grid = gridOf(job);
  await checkEnsemble(job, grid, environment);
  const shard = checkShard(environment.shard ?? { index: 1, count: 1 });
  const shares = Array.from({ length: grid.points }, (_, point) => spansOf(grid, point, shard));
  const runs = shares.flat().reduce((sum, { from, to }) => sum + to - from, 0);
  const ahead = new RunsAhead(shares, runs, environment, solverOf(job, grid, environment, solve));
  const run = new EnsembleRun(job, grid, environment, ahead, new EnsembleProgress(grid, runs, environment.onProgress));
  const hasResults = () => run.parts.some(({ tally }) => tally.count > 0);
  try {
    for (const [point, spans] of shares.entries()) await run.runPoint(point, spans);
  } catch (error) {
    if (!(error instanceof StoppedError || environment.signal?.aborted)) throw error;
    throw new StoppedError(hasResults() && !environment.shard ? assemble(job, grid, run.parts) : undefined);
  } finally {
    await ahead.dispose();
  }
  if (environment.shard) return shardResult(job, environment, shard, run.parts);
  // When every run fails, the fault is the job's, and keeps its own type and exit status.
  if (!hasResults() && run.firstFailure) throw run.firstFailure;
  return assemble(job, grid, run.parts);
}
