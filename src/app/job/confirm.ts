import { describeBytes } from '../../engine/footprint.js';
import { duration } from '../../output/text.js';
import type { Plan } from '../../run/plan.js';
import { byId, callout, dialogById, fill } from '../dom.js';

const LONG_SECONDS = 3600;
const dialog = dialogById('confirm');

/** Asks the user before a run that would take hours or not fit in memory. */
export async function confirmRun({ seconds, bytes, fits, provisional }: Plan): Promise<boolean> {
  const guess = provisional ? ' That is a guess at where the convergence search will end.' : '';
  const reasons = [
    !fits &&
      `It needs about ${describeBytes(bytes)}, more than it can have here, so it may fail or stop unconverged.${guess}`,
    (seconds ?? 0) >= LONG_SECONDS &&
      `It would take about ${duration(Number(seconds?.toPrecision(1)))}. You can stop it at any time, and resume it later.`,
  ].filter((reason) => reason !== false);
  if (reasons.length === 0) return true;
  fill(byId('confirm-reasons'), ...reasons.map((reason) => callout('warning', reason)));
  dialog.returnValue = '';
  byId('confirm-run').onclick = () => dialog.close('run');
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener('close', resolve, { once: true }));
  return dialog.returnValue === 'run';
}
