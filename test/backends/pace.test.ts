import { expect, test } from 'vitest';
import { Pace } from '../../src/engine/gpu/pace.js';

/** How long each submission keeps a simulated GPU busy, with two in flight, when completion is seen every `poll` ms. */
function durations(productsPerMs: number, poll: number, pace = new Pace()) {
  const queue = [];
  const busy = [];
  let [now, idleAt] = [0, 0];
  while (busy.length < 120) {
    const work = pace.budget;
    if (queue.length === 2) {
      const oldest = queue.shift();
      now = Math.max(now, Math.ceil(oldest.end / poll) * poll);
      pace.finished(oldest.work, now - oldest.sent);
    }
    busy.push(work / productsPerMs);
    idleAt = Math.max(idleAt, now) + work / productsPerMs;
    queue.push({ work, sent: now, end: idleAt });
  }
  return busy;
}

test.each([1e4, 1e6, 1e8, 1e10].flatMap((speed) => [1, 100].map((poll) => [speed, poll])))(
  'submissions settle near 100 ms at %d products a ms, polled every %d ms',
  (speed, poll) => {
    const busy = durations(speed, poll);
    expect(Math.max(...busy)).toBeLessThan(500);
    const mean = busy.slice(-20).reduce((total, time) => total + time) / 20;
    // The host cannot know the time better than it is told.
    expect(Math.abs(mean - 100)).toBeLessThan(5 + poll / 2);
  },
);

test('a short program, which is all latency, does not shrink the submissions', () => {
  const pace = new Pace();
  durations(1e8, 1, pace);
  const { budget } = pace;
  pace.finished(10, 300);
  expect(pace.budget).toBe(budget);
});
