const LONGEST_TURN_MS = 30;

/** Lets a long computation share its thread with timers, signals and messages. */
export class Pacer {
  #resumed = performance.now();

  get due(): boolean {
    return performance.now() - this.#resumed > LONGEST_TURN_MS;
  }

  async pause(): Promise<void> {
    // A browser delays nested timers by 4 ms and throttles them in hidden tabs; it does neither to messages.
    await new Promise<void>((resume) => {
      if (typeof setImmediate === 'function') {
        setImmediate(resume);
        return;
      }
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resume();
      };
      port2.postMessage(undefined);
    });
    this.#resumed = performance.now();
  }
}
