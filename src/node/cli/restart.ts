import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { addressLimit, CHECKED_MEMORY_FLAG, hasCheckedMemory } from '../limits.js';

/** Below this, guarded memories would leave too few addresses, and are not worth their speed. */
const SCARCE_ADDRESSES = 48e9;

/** Under `ulimit -v`, Node needs a flag that it takes only as it starts. */
export function needsRestart(): boolean {
  return (
    addressLimit() < SCARCE_ADDRESSES &&
    !hasCheckedMemory() &&
    process.allowedNodeEnvironmentFlags.has(CHECKED_MEMORY_FLAG)
  );
}

/** Runs this command again with the flag, and returns its exit status. */
export function restart(): Promise<number> {
  const child = spawn(process.execPath, [CHECKED_MEMORY_FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (status, signal) => resolve(signal ? 128 + constants.signals[signal] : (status ?? 1)));
  });
}
