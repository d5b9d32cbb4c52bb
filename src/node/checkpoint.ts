import { createHash } from 'node:crypto';
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { describeError, InputError } from '../errors.js';
import { type Checkpoint, readCheckpoint, refusal, writeCheckpoint } from '../run/checkpoint/format.js';
import type { CheckpointStore } from '../run/checkpoint/resume.js';
import { checkWritable, removeScratchFiles, writeAtomically } from './files.js';

const nameOf = (path: string) => `--checkpoint ${path}`;

function readCheckpointFile(path: string): Checkpoint {
  let file: number | undefined;
  try {
    const descriptor = openSync(path, 'r');
    file = descriptor;
    const read = (target: Uint8Array, position: number) => {
      for (let filled = 0; filled < target.length; ) {
        const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
        if (count === 0) throw refusal(nameOf(path), 'this checkpoint was truncated while it was read');
        filled += count;
      }
    };
    return readCheckpoint({ name: nameOf(path), size: fstatSync(descriptor).size, read }, createHash('sha256'));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : refusal(nameOf(path), `this checkpoint cannot be read (${describeError(error)})`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** The checkpoint in the file at `path`, which must be one that can be written. */
export async function checkpointFile(path: string): Promise<CheckpointStore> {
  await checkWritable(path, '--checkpoint');
  await removeScratchFiles(path);
  return {
    name: path,
    nameInErrors: nameOf(path),
    load: async () => (existsSync(path) ? readCheckpointFile(path) : undefined),
    save: (checkpoint) => writeAtomically(path, writeCheckpoint(checkpoint, createHash('sha256'))),
  };
}
