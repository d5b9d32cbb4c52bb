import type { Work } from '../../engine/journal.js';
import type { Entry } from './entry.js';
import { changedInput, type Signature } from './signature.js';
import { decode } from './values.js';

/** "3 trials, 1 propagation" */
export function countedByKind(entries: Iterable<Pick<Entry, 'kind'>>): string {
  const counts = new Map<string, number>();
  for (const { kind } of entries) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].map(([kind, count]) => `${count} ${kind}${count > 1 ? 's' : ''}`).join(', ');
}

/** An entry's value as this version reads it, or the reason why it cannot be used. */
function read<T>(entry: Entry, { stored }: Work<T>, inputs: Signature | undefined): { value: T } | { reason: string } {
  if (entry.version > stored.version) return { reason: 'a later version of webheom stored it in another form' };
  if (entry.version < stored.version && !stored.migrate) return { reason: 'this version needs more than was stored' };
  const changed = entry.inputs && inputs && changedInput(entry.inputs, inputs);
  if (changed) return { reason: `the ${changed} are not the same in this run` };
  try {
    const decoded = decode(entry.value);
    const value = entry.version < stored.version ? stored.migrate?.(decoded, entry.version) : decoded;
    const path = stored.shape().safeParse(value).error?.issues[0].path;
    return path ? { reason: `its data is not valid at "${path.join('.')}"` } : { value: value as T };
  } catch {
    return { reason: 'its data cannot be read' };
  }
}

/** Decides which of a checkpoint's entries a run may use, and tells the user. */
export class Reuse {
  readonly #tell: (message: string) => void;
  /** The loaded entries that the run has not asked for yet. */
  readonly #unasked: Set<Entry>;
  readonly #reused: Entry[] = [];
  readonly #told = new Set<string>();

  constructor(loaded: Entry[], tell: (message: string) => void) {
    this.#tell = tell;
    this.#unasked = new Set(loaded);
  }

  /** The entry's value, if it is valid for this work and `use` takes it. */
  offer<T>(entry: Entry, work: Work<T>, inputs?: Signature, use = (_: T) => true): { value: T } | undefined {
    const wasLoaded = this.#unasked.delete(entry);
    const outcome = read(entry, work, inputs);
    if ('value' in outcome && use(outcome.value)) {
      if (wasLoaded) this.#reused.push(entry);
      return outcome;
    }
    const reason = 'reason' in outcome ? outcome.reason : 'it does not hold the times that are now asked for';
    const message = `A stored ${entry.kind} is computed again: ${reason}.`;
    if (wasLoaded && !this.#told.has(message)) this.#tell(message);
    this.#told.add(message);
    return undefined;
  }

  /** What was reused and, for a run that has finished, which stored work it never asked for. */
  report(finished: boolean): void {
    const unused = [...this.#unasked].filter(({ status }) => status !== 'last');
    if (this.#reused.length > 0) this.#tell(`Reused from the checkpoint: ${countedByKind(this.#reused)}.`);
    if (finished && unused.length > 0) {
      const reason = 'with this version and budget, the run took other trials or built another equation';
      this.#tell(`Not reused: ${countedByKind(unused)}. The reason: ${reason}.`);
    }
  }
}
