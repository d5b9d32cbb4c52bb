import type { AdoTree } from '../hierarchy/tree.js';

/** A batch of hierarchy states. Each member is [node][element], and zero past its end. */
export interface HierarchyState {
  members: Float64Array[];
  /** Under `hierarchy.filter`, the ADOs that the members hold. Keep it when you change them. */
  liveAdos?: AdoTree;
}

export interface PropagationRequest {
  /** Ascending, from 0. A fine grid costs next to nothing unless `time.step` is pinned or the system is driven. */
  times: number[];
  /** The time that the drives see at the start; 0 by default. */
  startTime?: number;
  /** How many time derivatives to record beside the values. They come from L, not from differences. */
  derivatives?: 0 | 1 | 2;
  /** The nodes to record; the top ADO by default. */
  probes?: number[];
  /** Also return the whole state at the last time. */
  keepFinal?: boolean;
  /** The error allowed in a step, relative to the state, where the default of 1e-9 will not do. */
  accuracy?: number;
  /** A recorded value above this means divergence. By default it is far above anything physical for the top ADO. */
  ceiling?: number;
  /** What is being done, for progress reports. */
  stage?: string;
  /** Turns one time's values into points of live curves. */
  preview?: { labels: string[]; values(sample: Float64Array): number[] };
  /** Called with the samples so far, each time that there are more. */
  onSamples?(samples: Samples): void;
}

/** [derivative][time], each [member][probe][element]. */
export type Samples = Float64Array[][];

export interface Curves {
  labels: string[];
  time: number[];
  /** [time][curve] */
  values: number[][];
}

export interface Trajectory {
  samples: Samples;
  final?: HierarchyState;
}
