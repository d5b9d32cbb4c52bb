/** Base of every error that webheom raises on purpose. Its message is written for the user. */
export class WebheomError extends Error {
  override name = 'WebheomError';
}

/** Bad or oversized input, or a backend that cannot be had. */
export class InputError extends WebheomError {
  override name = 'InputError';
  /** A job key such as `baths.0.coupling`, an option, or `file:line`. */
  readonly where: string;

  /** `problem` gives the value received and what is wrong with it; `remedy` says what to do. No final full stops. */
  constructor(where: string, problem: string, remedy: string) {
    super(`${where}: ${problem}. ${remedy}.`);
    this.where = where;
  }
}

/** The job needs more memory, ADOs or steps than there are. */
export class TooLargeError extends InputError {
  override name = 'TooLargeError';
}

/** A valid job that failed while it ran. */
export class RunError extends WebheomError {
  override name = 'RunError';
}

/** The hierarchy blew up. */
export class DivergenceError extends RunError {
  override name = 'DivergenceError';
  /** When it was noticed, in the job's time unit. */
  readonly time: number;

  constructor(time: number, remedy: string) {
    super(`The hierarchy diverged near t = ${Number(time.toPrecision(4))}. ${remedy}.`);
    this.time = time;
  }
}

/** The GPU went away, and its buffers with it. */
export class DeviceLostError extends RunError {
  override name = 'DeviceLostError';
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
