import type { Calls, Outcome, Reply, Request } from './worker/protocol.js';

const WORKER_URL = URL.createObjectURL(new Blob([WEBHEOM_ENGINE], { type: 'text/javascript' }));

/** A worker that does one thing at a time. A new call abandons the one before. */
export class Engine {
  #worker?: Worker;
  #abandon?: () => void;

  /** Resolves to undefined if the call is abandoned. */
  call<Name extends keyof Calls>(
    name: Name,
    argument: Calls[Name]['argument'],
    onUpdate?: (update: Calls[Name]['update']) => void,
  ): Promise<Outcome<Name> | undefined> {
    if (this.#abandon) this.close();
    this.#worker ??= new Worker(WORKER_URL);
    const worker = this.#worker;
    return new Promise((resolve) => {
      const settle = (outcome?: Outcome<Name>) => {
        this.#abandon = undefined;
        worker.onmessage = worker.onmessageerror = worker.onerror = null;
        resolve(outcome);
      };
      const fail = (reason: string) => {
        settle({
          fault: {
            message: `The computation broke off: ${reason}. Try a smaller job, or the command line.`,
            brokeOff: true,
          },
        });
        this.close();
      };
      this.#abandon = settle;
      worker.onmessage = ({ data }: MessageEvent<Reply<Name>>) =>
        'update' in data ? onUpdate?.(data.update) : settle(data);
      worker.onmessageerror = () => fail('its result is too large for this browser');
      worker.onerror = (event) => fail(event.message || 'the worker did not start');
      worker.postMessage({ name, argument });
    });
  }

  /** One call, on a worker of its own. */
  static async ask<Name extends keyof Calls>(name: Name, argument: Calls[Name]['argument']): Promise<Outcome<Name>> {
    const engine = new Engine();
    const outcome = await engine.call(name, argument);
    engine.close();
    return outcome as Outcome<Name>;
  }

  /** Asks a run to end, and to answer with what it has. */
  stop(): void {
    this.#worker?.postMessage('stop' satisfies Request);
  }

  /** Ends the worker at once, which frees its threads and memory. */
  close(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#abandon?.();
  }
}
