import { differences, isTree, joinKey, type Tree } from '../../job/paths.js';
import type { SweepPoint } from './result.js';

/** The names of the grids that results are given on. */
export const GRID = /(^|\.)(time|frequency|orders)$/;

/** The same shape, with nothing in it. */
function blank(template: unknown): unknown {
  if (Array.isArray(template)) return template.map(blank);
  return isTree(template)
    ? Object.fromEntries(Object.entries(template).map(([key, value]) => [key, blank(value)]))
    : null;
}

function nest(flat: unknown[], [length, ...rest]: number[]): unknown[] {
  if (rest.length === 0) return flat;
  const size = flat.length / length;
  return Array.from({ length }, (_, index) => nest(flat.slice(index * size, (index + 1) * size), rest));
}

/**
 * Turns one output for each point into one output whose arrays have the sweep's axes in front. Where a point lacks
 * something it gets nulls in the shape of the others, and a note in `points`, so that `unstack` is exact.
 */
export function stack(outputs: (Tree | undefined)[], points: SweepPoint[], shape: number[]) {
  const shared: string[] = [];
  // `reached` is false where a point has nothing at this key or above it.
  const stackKey = (values: unknown[], reached: boolean[], key: string): unknown => {
    const template = values.find((value) => value !== undefined && value !== null) ?? null;
    const mixed = values.some((value) => value !== undefined && value !== null && isTree(value) !== isTree(template));
    values.forEach((value, index) => {
      if (!reached[index]) return;
      const lack = value === undefined ? 'absent_keys' : value === null && template !== null ? 'null_keys' : undefined;
      if (lack === 'absent_keys' || (lack && typeof template === 'object')) {
        points[index][lack] = [...(points[index][lack] ?? []), key];
      }
    });
    const present = values.filter((value) => value !== undefined && value !== null);
    if (isTree(template) && !mixed) {
      const names = new Set(present.flatMap((value) => Object.keys(value)));
      const under = (name: string) => values.map((value) => (isTree(value) ? value[name] : undefined));
      const inside = values.map(isTree);
      return Object.fromEntries([...names].map((name) => [name, stackKey(under(name), inside, joinKey(key, name))]));
    }
    if (
      GRID.test(key) &&
      Array.isArray(template) &&
      present.every((value) => differences(template, value).length === 0)
    ) {
      shared.push(key);
      return template;
    }
    const filler = present.length < values.length ? blank(template) : null;
    return nest(
      values.map((value) => value ?? filler),
      shape,
    );
  };
  return { stacked: (stackKey(outputs, outputs.map(isTree), '') ?? {}) as Tree, shared };
}

/** The output of the point at `positions` on the axes. */
export function unstack(stacked: Tree, shared: string[], point: SweepPoint, positions: number[]): Tree {
  const pick = (value: unknown, key: string): unknown => {
    if (point.null_keys?.includes(key)) return null;
    if (shared.includes(key)) return value;
    if (!isTree(value)) return positions.reduce((rows, position) => (rows as unknown[])[position], value);
    const names = Object.keys(value).filter((name) => !point.absent_keys?.includes(joinKey(key, name)));
    return Object.fromEntries(names.map((name) => [name, pick(value[name], joinKey(key, name))]));
  };
  return pick(stacked, '') as Tree;
}
