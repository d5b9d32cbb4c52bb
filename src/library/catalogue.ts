// What follows from the list of tasks: the whole job schema, each task's code and view, and the public types.
import * as z from 'zod';
import { type JobInput, jobSchemaWith } from '../job/schema/job.js';
import type { View } from '../output/view.js';
import { viewFor } from '../output/view-for.js';
import type * as Ensemble from '../run/ensemble/result.js';
import type * as Run from '../run/result.js';
import type { AnyTask } from '../run/task.js';
import type { TaskDefinition } from '../tasks/definition.js';
import * as tasks from '../tasks/index.js';

type Definition = (typeof tasks)[keyof typeof tasks];
type Schema = Definition['schema'];
type Spec = z.output<Schema>;
type OutputOf<One, Type> =
  One extends TaskDefinition<infer Own, infer Output> ? (z.output<Own>['type'] extends Type ? Output : never) : never;

export type TaskType = Spec['type'];
type SpecOf<Type> = Extract<Spec, { type: Type }>;

/**
 * Keys of a result's job that keep the types of version 0.1.0, so that its programs compile. A job with `time.points` has
 * no `end`, and a bath with `exponents` no `spectral_density`.
 */
type ReleasedJobKeys = {
  job: {
    time?: { end: number };
    hierarchy?: { filter?: number };
    baths: { spectral_density: NonNullable<Run.Result['job']['baths'][number]['spectral_density']> }[];
  };
};

/** A job as users write it, for any of these tasks. */
export type JobFor<Type extends TaskType> = JobInput<Extract<z.input<Schema>, { type: Type }>>;
/** The result of one job without `sweep` or `disorder`. */
export type Result<Type extends TaskType = TaskType> = Run.Result<TaskOutput<Type>, SpecOf<Type>> & ReleasedJobKeys;
/** The result of a job with `sweep` or `disorder`. */
export type EnsembleResult<Type extends TaskType = TaskType> = Ensemble.EnsembleResult<SpecOf<Type>> & ReleasedJobKeys;
export type TaskOutput<Type extends TaskType> = OutputOf<Definition, Type>;

const ranked = Object.values(tasks).toSorted((a, b) => a.onPage.rank - b.onPage.rank);

/** By type, in the order of their ranks. */
export const TASKS: Record<string, Definition> = Object.fromEntries(
  ranked.map((definition) => [definition.schema.shape.type.value, definition]),
);

export const jobSchema = jobSchemaWith(
  z.discriminatedUnion('type', ranked.map(({ schema }) => schema) as [Schema, ...Schema[]]),
);

export async function loadTask(type: string): Promise<AnyTask> {
  return (await TASKS[type].load()).task;
}

export async function viewOf(result: Run.Result | Ensemble.EnsembleResult) {
  return viewFor(result, (await TASKS[result.job.task.type].loadView()).view as View<Run.Result>);
}
