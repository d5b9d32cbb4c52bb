import { InputError } from '../errors.js';
import { alternatives } from '../input/wording.js';

/** The one of `keys` that is given. */
export function requireOneOf<Parent, Key extends keyof Parent & string>(
  parent: Parent,
  keys: readonly Key[],
  where: string,
): Key {
  const given = keys.filter((key) => parent[key] !== undefined);
  if (given.length === 0) throw new InputError(where, `${alternatives(keys)} is missing`, 'Give one of them');
  if (given.length > 1) throw new InputError(where, `${given.join(' and ')} are given together`, 'Keep one of them');
  return given[0];
}

/** Refuses any of `keys`, which `other` leaves without a meaning. */
export function refuseBeside<Parent>(
  parent: Parent,
  keys: readonly (keyof Parent & string)[],
  other: string,
  where: string,
): void {
  const stray = keys.find((key) => parent[key] !== undefined);
  if (stray) throw new InputError(`${where}.${stray}`, `it has no meaning beside ${other}`, 'Keep one of them');
}
