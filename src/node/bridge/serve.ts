// The engine as Python's helper process: it answers one request at a time, from standard input to standard output.
import { describeError, WebheomError } from '../../errors.js';
import { type Progress, StoppedError } from '../../run/result.js';
import { bytesOf, FrameReader } from './frames.js';
import { answer, type Request } from './requests.js';
import { frameOf, messageIn } from './values.js';

const PROGRESS_INTERVAL_MS = 100;
/** An idle engine ends after this long, or at once if it holds this much memory. Python starts another when needed. */
const IDLE_MS = 600_000;
const IDLE_BYTES = 2 ** 30;

function send(message: Record<string, unknown>): void {
  process.stdout.cork();
  for (const bytes of bytesOf(frameOf(message))) process.stdout.write(bytes);
  process.stdout.uncork();
}

function failureOf(error: unknown): Record<string, unknown> {
  const message = describeError(error);
  if (!(error instanceof WebheomError)) {
    return { name: 'RunError', message: `${message}. This is a fault in webheom: please report it with the job.` };
  }
  return { ...error, message, partial: undefined };
}

async function respond(request: Request, signal: AbortSignal): Promise<void> {
  let reported = performance.now();
  const onProgress = ({ stage, fraction, secondsRemaining }: Progress) => {
    if (performance.now() - reported < PROGRESS_INTERVAL_MS) return;
    reported = performance.now();
    send({ type: 'progress', value: { stage, fraction, seconds_remaining: secondsRemaining } });
  };
  const tell = (value: string) => send({ type: 'note', value });
  // Python sends a request again only if it was never taken.
  send({ type: 'taken' });
  try {
    send({ type: 'done', value: await answer(request, { signal, onProgress, tell }) });
  } catch (error) {
    send({ type: 'failed', error: failureOf(error), value: error instanceof StoppedError ? error.partial : null });
  }
}

export function serveRequests(): void {
  const reader = new FrameReader();
  let running: AbortController | undefined;
  const idle = setTimeout(() => running ?? process.exit(), IDLE_MS);
  process.stdin.on('data', (chunk: Buffer) => {
    for (const frame of reader.read(chunk)) {
      const request = messageIn(frame) as Request | { type: 'stop' };
      if (request.type === 'stop') running?.abort();
      else {
        running = new AbortController();
        void respond(request, running.signal).then(() => {
          running = undefined;
          idle.refresh();
          if (process.memoryUsage.rss() > IDLE_BYTES) process.stdout.write('', () => running ?? process.exit());
        });
      }
    }
  });
  // The pipe closes when Python ends, however it ends.
  process.stdin.on('close', () => process.exit());
}
