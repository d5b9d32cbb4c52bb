import type { Signature } from './signature.js';
import type { Encoded } from './values.js';

/** One piece of work in a checkpoint. */
export interface Entry {
  /** `result` is finished work. The others are snapshots: of work in progress, and the last of finished work. */
  status: 'result' | 'running' | 'last';
  /** With `version`, it says how to read the value. */
  kind: string;
  version: number;
  /** The keys of the enclosing `remember` calls. */
  scope: string[];
  key: string;
  /** The key is that of format 1. */
  former?: boolean;
  inputs?: Signature;
  /** The job's `time.end` when this was stored. */
  end: number | null;
  value: Encoded;
}
