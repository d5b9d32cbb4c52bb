import { recordOf } from '../bath/recorded.js';
import type { Bath, Expansion } from '../bath/types.js';
import type { Job } from './schema/job.js';

type BathInput = Job['baths'][number];

/** A job's bath with the expansion that a run used pinned. The other methods follow from their settings by formulas. */
export function resolvedBath(input: BathInput, bath: Bath, expansion: Expansion): BathInput {
  const { method } = expansion.settings;
  if (method === 'given') return input;
  const record = method === 'fit' && { exponents: recordOf(bath, expansion) };
  return { ...input, expansion: { ...expansion.settings, method, ...record } };
}
