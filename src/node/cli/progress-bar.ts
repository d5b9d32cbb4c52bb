import { printable } from '../../input/wording.js';
import { duration } from '../../output/text.js';
import type { Progress } from '../../run/result.js';

const BAR_CELLS = 24;
/** Milliseconds between redraws on a terminal, and between lines in a log. Nothing shows before the first is over. */
const INTERVAL = { terminal: 100, log: 60_000 };
const ERASE_LINE = '\r\x1b[K';

/** A line that is redrawn on a terminal; in a log, a new line every minute. */
export class ProgressBar {
  readonly #stream: NodeJS.WriteStream;
  readonly #redraws: boolean;
  #shownAt = performance.now();
  #isVisible = false;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
    this.#redraws = stream.isTTY && process.env.TERM !== 'dumb';
  }

  update({ stage, fraction, secondsRemaining }: Progress): void {
    const now = performance.now();
    if (now - this.#shownAt < INTERVAL[this.#redraws ? 'terminal' : 'log']) return;
    this.#shownAt = now;
    const done = Math.min(1, Math.max(0, fraction || 0));
    const remaining = secondsRemaining === null ? '' : `  ${duration(Math.ceil(secondsRemaining))} remaining`;
    const text = `${String(Math.floor(100 * done)).padStart(3)}%${remaining}  ${printable(stage)}`;
    if (!this.#redraws) {
      this.#stream.write(`${text}\n`);
      return;
    }
    const width = (this.#stream.columns || 80) - 1;
    const cells = Math.min(BAR_CELLS, Math.floor(width / 4));
    const bar = '█'.repeat(Math.round(cells * done)).padEnd(cells, '░');
    this.#stream.write(`${ERASE_LINE}${`${bar} ${text}`.slice(0, width)}`);
    this.#isVisible = true;
  }

  clear(): void {
    if (this.#isVisible) this.#stream.write(ERASE_LINE);
    this.#isVisible = false;
  }
}
