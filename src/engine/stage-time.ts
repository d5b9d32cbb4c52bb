import type { Backend, Stage } from './backend.js';

/** Long enough for a clock, and for a GPU to leave its idle speed. */
const SHORTEST_TRIAL_MS = 20;
const TRIALS = 2;

/** The seconds that a stage of the loaded equation takes, at best. It overwrites the registers; 0 must hold zeros. */
export async function timeStage(target: Pick<Backend, 'execute'>, drives: number): Promise<number> {
  const fields = Array(drives).fill(0);
  // As in the Faber series, every other stage adds to the sum.
  const stageAt = (k: number): Stage => ({
    op: 'stage',
    input: k % 2,
    output: 1 - (k % 2),
    base: 1 - (k % 2),
    scale: 1,
    shift: 1,
    baseWeight: k > 0 ? 1 : 0,
    sum: k % 2 ? { register: 2, keep: k > 1 ? 1 : 0, input: 1, output: 1 } : undefined,
    fields,
  });
  const run = async (stages: number) => {
    const program = Array.from({ length: stages }, (_, k) => stageAt(k));
    const began = performance.now();
    await target.execute(program);
    return performance.now() - began;
  };
  await run(2);
  // Firefox reports that work is done only every 100 ms.
  const shortest = Math.max(SHORTEST_TRIAL_MS, 3 * (await run(0)));
  let best = Infinity;
  for (let stages = 2, trials = 0; trials < TRIALS; ) {
    const elapsed = await run(stages);
    best = Math.min(best, elapsed / stages);
    if (elapsed >= shortest) trials++;
    else stages *= 4;
  }
  return Math.max(best, 1e-6) / 1000;
}
