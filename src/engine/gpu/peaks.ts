/** What a device reaches on kernels that do nothing else, in its backend's precision. */
export interface Peaks {
  bytesPerSecond: number;
  /** A multiply-add counts as two. */
  flopsPerSecond: number;
}

/** The sizes of the two measurements, the same for both GPU backends. */
export const PEAK = {
  /** Of each of two arrays: together beyond any GPU's cache. */
  arrayBytes: 2 ** 27,
  threads: 2 ** 18,
  rounds: 16,
  flopsPerRound: 128,
  /** x² + factor settles at a number that is neither tiny nor huge. */
  factor: 0.125,
};

const SHORTEST_TRIAL_MS = 250;
const TRIALS = 4;

/** Values from 0 to 1/2. Some GPUs compress memory that holds only zeros. */
export function peakInput(): Float32Array<ArrayBuffer> {
  const values = new Float32Array(PEAK.arrayBytes / 4);
  for (let k = 0; k < values.length; k++) values[k] = (Math.imul(k, 0x9e3779b1) >>> 0) / 2 ** 33;
  return values;
}

/** The best rate, per second, of a kernel that does `work` each time. It is repeated until latency no longer counts. */
export async function bestRate(work: number, run: (repeats: number) => Promise<void>): Promise<number> {
  let best = 0;
  for (let repeats = 1, trials = 0; trials < TRIALS; ) {
    const began = performance.now();
    await run(repeats);
    const elapsed = Math.max(performance.now() - began, 1);
    best = Math.max(best, (1000 * work * repeats) / elapsed);
    if (elapsed >= SHORTEST_TRIAL_MS) trials++;
    else repeats *= 2;
  }
  return best;
}
