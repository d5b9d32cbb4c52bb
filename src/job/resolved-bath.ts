import type { Expansion } from '../bath/types.js';
import type { Job } from './schema/job.js';

type BathInput = Job['baths'][number];

/** A job's bath with the expansion that a run used pinned. */
export function resolvedBath(bath: BathInput, { settings }: Expansion): BathInput {
  const { method } = settings;
  return method === 'given' ? bath : { ...bath, expansion: { ...settings, method } };
}
