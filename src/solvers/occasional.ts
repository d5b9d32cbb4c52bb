import { Pacer } from '../engine/pacing.js';
import type { TaskContext } from '../run/task.js';

/** A task's `progress` for inner loops: it reports only when the event loop is due a turn. */
export function occasional(progress: TaskContext<unknown>['progress']): (fraction: number) => Promise<void> {
  const pacer = new Pacer();
  return async (fraction) => {
    if (!pacer.due) return;
    await pacer.pause();
    await progress({ fraction });
  };
}
