import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** npx passes on the Ctrl-C that the terminal has already sent, so a signal this soon after another is its echo. */
const ECHO_MILLISECONDS = 1000;

/** From now on SIGINT and SIGTERM abort the signal, with the shell's exit status as its reason. A second one exits. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let stoppedAt = Infinity;
  for (const name of SIGNALS) {
    process.on(name, () => {
      const status = 128 + constants.signals[name];
      if (performance.now() - stoppedAt > ECHO_MILLISECONDS) process.exit(status);
      stoppedAt = Math.min(stoppedAt, performance.now());
      controller.abort(status);
    });
  }
  return controller.signal;
}
