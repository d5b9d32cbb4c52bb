// How the type of a result follows from that of its job.
import type { EnsembleResult, JobFor, Result, TaskOutput, TaskType } from './catalogue.js';

type Sweep = NonNullable<JobFor<TaskType>['sweep']>;
type Disorder = NonNullable<JobFor<TaskType>['disorder']>;
type Kinds = { sweep?: undefined; disorder?: undefined } | { sweep: Sweep } | { sweep?: undefined; disorder: Disorder };
type OfEachTask<Type extends TaskType> = Type extends unknown ? JobFor<Type> & Kinds : never;

/**
 * A job as users write it. It is a union so that TypeScript narrows `const job: Job = { … }` to that job's task, and to
 * whether it has a sweep.
 */
export type Job<Type extends TaskType = TaskType> = JobFor<Type> | OfEachTask<Type>;

/** A job that has no key besides those of the schema. */
export type Exact<Given> = Given & { [Key in Exclude<keyof Given, keyof JobFor<TaskType>>]: never };

type IsUnion<Key, All = Key> = Key extends unknown ? ([All] extends [Key] ? false : true) : never;

/** One more index for each axis. Where their number is not known from the job's type, any number of indices will do. */
type PerPoint<Value, Axis, Left = Axis> = string extends Axis
  ? // biome-ignore lint/suspicious/noExplicitAny: the depth of the array is known only when the job runs
    any[]
  : Left extends unknown
    ? IsUnion<Axis> extends true
      ? PerPoint<Value[], Exclude<Axis, Left>>
      : Value[]
    : never;

/** A task's output with the sweep's axes in front of every array and number. Grids are shared. */
type Stacked<Output, Axis> = {
  [Key in keyof Output]: Key extends 'time' | 'frequency' | 'orders' | 'waiting_times'
    ? Output[Key]
    : NonNullable<Output[Key]> extends unknown[] | number | string | boolean
      ? PerPoint<Output[Key], Axis>
      : Stacked<NonNullable<Output[Key]>, Axis>;
};

type ForAll<Given extends Job, Type extends TaskType = Given['task']['type']> = [Given] extends [
  { sweep: infer Axes extends object },
]
  ? EnsembleResult<Type> &
      Required<Pick<EnsembleResult, 'axes' | 'sweep'>> & { job: { sweep: Axes } } & Stacked<
        TaskOutput<Type>,
        keyof Axes
      >
  : [Given] extends [{ disorder: object }]
    ? EnsembleResult<Type> & { job: { disorder: Disorder } } & TaskOutput<Type>
    : Result<Type>;

/** The members of a narrowed `Job` that say most. */
type Narrowest<Given extends Job> = Given extends { sweep: object } | { disorder: object } | { sweep?: undefined }
  ? TaskType extends Given['task']['type']
    ? never
    : Given
  : never;

/** The result of a job of this type: by its task, and stacked or averaged when it has `sweep` or `disorder`. */
export type ResultOf<Given extends Job> = [Narrowest<Given>] extends [never] ? ForAll<Given> : ForAll<Narrowest<Given>>;
