import { CommanderError } from 'commander';
import { describeError, InputError, WebheomError } from '../../errors.js';
import { printable } from '../../input/wording.js';

export const STATUS = { done: 0, failed: 1, badInput: 2, notConverged: 3 } as const;

/** A line on standard error. */
export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

/** Tells the user of an error, and gives the exit status for it. */
export function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.badInput;
  if (error instanceof WebheomError) {
    say(`error: ${error.message}`);
    return error instanceof InputError ? STATUS.badInput : STATUS.failed;
  }
  if (process.env.WEBHEOM_DEBUG && error instanceof Error) say(error.stack ?? '');
  say(
    `error: ${describeError(error)}. This is a fault in webheom: please report it with the job, and WEBHEOM_DEBUG=1 set.`,
  );
  return STATUS.failed;
}
