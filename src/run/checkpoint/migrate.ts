import { valueAt } from '../../job/paths.js';
import type { Entry } from './entry.js';

/** What format 1 says of an entry. Its `kind` is today's `status`. */
export interface Format1Description extends Pick<Entry, 'scope' | 'key' | 'end'> {
  kind: Entry['status'];
}

/** Format 1 shows the kind of work only in its key. */
const KINDS: [RegExp, string][] = [
  [/^trial /, 'trial'],
  [/^point /, 'run group'],
  [/^(\S+ )?(propagation|secular) /, 'propagation'],
  [/^(kernels|terms) /, 'rate kernel'],
];

export function describedInFormat1({ kind, ...place }: Format1Description): Omit<Entry, 'value'> {
  const name = KINDS.find(([pattern]) => pattern.test(place.key))?.[1] ?? 'grid kernel';
  return { ...place, status: kind, kind: name, version: 1, former: true };
}

/** Format 1 gave every trial of a search under a filter the state of the first, so none of that work can be trusted. */
export function isFilteredSearch(job: unknown): boolean {
  const has = (key: string) => valueAt(job, key) !== undefined || key in Object(valueAt(job, 'sweep'));
  const baths = Object.keys(valueAt(job, 'baths') ?? []);
  const pinned = has('hierarchy.depth') && baths.every((bath) => has(`baths.${bath}.expansion`));
  return has('hierarchy.filter') && !pinned;
}
