import { DeviceLostError, WebheomError } from '../../errors.js';
import { type AnyEquation, driveCountOf, stateSize } from '../../hierarchy/blocks.js';
import type { Batch } from '../backend.js';
import { timeStage } from '../stage-time.js';
import type { Audit } from './audit.js';
import type { Candidate, Driver } from './driver.js';
import { everyKindOfEdge, firstNodesOf } from './samples.js';

/** A smaller batch leaves a GPU waiting on its dispatches, whatever the kernel. */
const FEWEST_REALS = 2 ** 18;
/** Kernels are timed on at most so many reals: four registers of them are beyond most caches. */
const MOST_REALS = 2 ** 22;
/** A kernel must be this much faster than the one before it, so that noise seldom changes the last digits of a rerun. */
const MARGIN = 1.1;

/** The fastest kernel for each device, kind of equation and order of size. */
const FASTEST = new Map<string, string>();

/** The kernel to use: the fastest of those that compile and pass the audit. */
export async function chooseKernel(driver: Driver, audit: Audit | undefined, equation: AnyEquation, batch: Batch) {
  const candidates = driver.candidates(equation);
  const reals = Math.min(batch.members * stateSize(equation), MOST_REALS);
  let [chosen] = candidates;
  if (candidates.length > 1 && reals >= FEWEST_REALS) {
    const kind = chosen.identify(everyKindOfEdge(equation));
    const key = JSON.stringify([driver.description, Math.round(Math.log2(reals) / 2), candidates, kind]);
    const known = candidates.find(({ name }) => name === FASTEST.get(key));
    chosen = known ?? (await race(driver, audit, candidates, firstNodesOf(equation, reals / batch.members), batch));
    FASTEST.set(key, chosen.name);
  }
  await audit?.check(driver, chosen, equation);
  return chosen;
}

async function race(driver: Driver, audit: Audit | undefined, all: Candidate[], sample: AnyEquation, batch: Batch) {
  let best = { candidate: all[0], seconds: Infinity };
  for (const candidate of all) {
    try {
      await audit?.check(driver, candidate, sample);
      // New registers hold zeros.
      const resident = await candidate.load(sample, { members: batch.members, probes: [] });
      const seconds = await timeStage(resident, driveCountOf(sample)).finally(() => resident.release());
      if (MARGIN * seconds < best.seconds) best = { candidate, seconds };
    } catch (error) {
      // If every kernel fails, the first does so again when it is used.
      if (!(error instanceof WebheomError) || error instanceof DeviceLostError) throw error;
    }
  }
  return best.candidate;
}
