/** Dotted keys into plain data, such as `baths.0.temperature`. */

export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function joinKey(parent: string, key: string | number): string {
  return parent === '' ? String(key) : `${parent}.${key}`;
}

export function childOf(parent: unknown, key: string): unknown {
  const isContainer = isTree(parent) || (Array.isArray(parent) && key !== 'length');
  return isContainer && Object.hasOwn(parent, key) ? (parent as Tree)[key] : undefined;
}

export function valueAt(root: unknown, key: string): unknown {
  return key.split('.').reduce(childOf, root);
}

/** A copy of `root` with one key set; what is off the path is shared. */
export function withValue<Root>(root: Root, key: string, value: unknown): Root {
  const set = (parent: unknown, [name, ...rest]: string[]): unknown => {
    const child = rest.length === 0 ? value : set(childOf(parent, name), rest);
    return Array.isArray(parent) ? parent.with(Number(name), child) : { ...(parent as Tree), [name]: child };
  };
  return set(root, key.split('.')) as Root;
}

/** The shortest keys at which `after` differs from `before`, each with its value after and before. */
export function differences(before: unknown, after: unknown, key = ''): [string, unknown, unknown][] {
  const sameShape =
    (isTree(before) && isTree(after)) ||
    (Array.isArray(before) && Array.isArray(after) && before.length === after.length);
  if (!sameShape) return before === after ? [] : [[key, after, before]];
  if (before === after) return [];
  const names = new Set([...Object.keys(before as Tree), ...Object.keys(after as Tree)]);
  return [...names].flatMap((name) => differences(childOf(before, name), childOf(after, name), joinKey(key, name)));
}
