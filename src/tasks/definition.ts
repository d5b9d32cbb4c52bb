import type * as z from 'zod';
import type { View } from '../output/view.js';
import type { Result } from '../run/result.js';
import type { Task } from '../run/task.js';

/** All that the rest of webheom knows of a task. Its code loads on demand, so that a run pays for its own task alone. */
export interface TaskDefinition<Schema extends z.ZodObject<{ type: z.ZodLiteral<string> }>, Output> {
  /** The job's `task`. */
  schema: Schema;
  load(): Promise<{ task: Task<z.output<Schema>, unknown, Output> }>;
  loadView(): Promise<{ view: View<Result<NoInfer<Output>, z.output<Schema>>> }>;
  onPage: TaskOnPage;
}

export interface TaskOnPage {
  name: string;
  /** Tasks are listed by ascending rank. */
  rank: number;
  /** The keys that it is given when it is chosen in the form. */
  starter?: object;
  /** Its answer is a number more than a curve, so the numbers stand above the figures. */
  numbersFirst?: boolean;
}

export function defineTask<Schema extends z.ZodObject<{ type: z.ZodLiteral<string> }>, Output>(
  definition: TaskDefinition<Schema, Output>,
): TaskDefinition<Schema, Output> {
  return definition;
}
