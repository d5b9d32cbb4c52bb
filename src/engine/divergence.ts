import { DivergenceError } from '../errors.js';
import type { AnyEquation } from '../hierarchy/blocks.js';
import { largestMagnitude } from '../math/vector.js';
import type { Backend } from './backend.js';
import type { PropagationRequest } from './propagation.js';
import type { Position } from './stepper/stepper.js';

/** How far above its initial size a hierarchy may grow. Sound ones reach exp(λ/kT). */
const GROWTH_LIMIT = { double: 1e18, single: 1e10 };

interface Watched {
  equation: AnyEquation;
  step: number | undefined;
}

/** Tells when a propagation has blown up. */
export class DivergenceWatch {
  readonly #backend: Backend;
  readonly #watched: Watched;
  readonly #request: PropagationRequest;
  readonly #scale: number;

  /** `scale` is the size of the initial state. */
  constructor(backend: Backend, watched: Watched, request: PropagationRequest, scale: number) {
    this.#backend = backend;
    this.#watched = watched;
    this.#request = request;
    this.#scale = scale;
  }

  /** The first of these samples that is too large to be physical, or −1. */
  firstWild(values: Float64Array[]): number {
    const { equation } = this.#watched;
    const levels = equation.form === 'blocks' ? equation.nodeStart[1] : equation.dimension;
    const ceiling = this.#request.ceiling ?? (this.#request.probes ? this.#hierarchyLimit : 100 * levels * this.#scale);
    return values.findIndex((sample) => !(largestMagnitude(sample) <= ceiling));
  }

  /** Throws unless all is well after a block that sampled `values` at the requested times from `first` on. */
  check({ time, magnitude }: Position, first: number, values: Float64Array[]): void {
    const { equation, step } = this.#watched;
    const wild = this.firstWild(values);
    if (wild < 0 && magnitude <= this.#hierarchyLimit) return;
    const stable = 2.5 / Math.hypot(equation.spectrum.decay, equation.spectrum.frequency);
    const remedy =
      step && step > stable
        ? `RK4 needs a step below about ${stable.toPrecision(2)} here: lower time.step, or leave it out`
        : 'The truncation is unstable: change hierarchy.depth, add expansion terms or the terminator, or leave both out to have them converged';
    throw new DivergenceError(wild < 0 ? time : this.#request.times[first + wild], remedy);
  }

  get #hierarchyLimit(): number {
    return GROWTH_LIMIT[this.#backend.precision] * this.#scale;
  }
}
