/** Long work that pauses now and then, saying what fraction of it is done. */
export type Steps<T> = Generator<number, T, void>;

/** Runs the work without a pause. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs the work, and hands every pause to a task's `progress`, which reports it and can stop it. */
export async function pace<T>(steps: Steps<T>, report: (fraction: number) => Promise<void>): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await report(step.value);
  }
}

/** The same work as the part between two fractions of a larger one. */
export function* between<T>(from: number, to: number, steps: Steps<T>): Steps<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield from + (to - from) * step.value;
  }
}

/** `Array.map`, with a pause after each item. */
export function* each<Item, T>(items: Item[], work: (item: Item, index: number) => T): Steps<T[]> {
  const results: T[] = [];
  for (const [index, item] of items.entries()) {
    results.push(work(item, index));
    yield (index + 1) / items.length;
  }
  return results;
}
