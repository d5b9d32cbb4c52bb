import { MatrixMemory } from '../../math/matrix-memory.js';
import { legendre, TERMS } from '../../math/panel.js';
import { fewestPanels, magnitudeOf, type Panels, reproject } from '../../math/panel-row.js';
import { accumulate, addProduct, product, realIdentity, transposed } from '../../math/real-matrix.js';
import { inverse } from '../../math/real-matrix-solve.js';
import { joined } from '../../math/vector.js';
import type { Steps } from '../steps.js';
import { Convolution } from './convolution.js';
import { orbitOf } from './krylov.js';
import { evolveConstant } from './local.js';
import { vectorProducts } from './panel-products.js';
import { mapAt, type SmoothMap } from './smooth-map.js';

/** The last terms of x on a panel, relative to C. Errors within a panel are tens of times smaller, and at its ends far smaller. */
const RESOLUTION = 1e-5;
/** Enough terms on a panel of the full width for an error near 1e-6 at its end, as error estimates need. */
const ROUGH_TERMS = 10;

/** Gauss collocation of ẋ = Ċ(0) x − K ∗ x on one panel: stable, and of order 2·terms at the panel's end. */
class PanelStepper {
  readonly memory: Convolution;
  readonly #width: number;
  /** Takes the series of a function to that of its integral from the panel's start. */
  readonly #integrate: Float64Array;
  /** Holds a right-hand side, room for the panel of x and its own share of the mean of ẋ, and the matrix that gives them. */
  readonly #solver: MatrixMemory;

  constructor({ size: n, drift }: SmoothMap, kernel: Panels, capacity: number) {
    const { terms, width } = kernel;
    const order = terms * n;
    this.memory = new Convolution(kernel, n, vectorProducts(kernel, n, capacity));
    this.#width = width;
    this.#integrate = new Float64Array(terms * terms);
    for (let b = 0; b < terms; b++) {
      const share = width / (2 * (2 * b + 1));
      if (b + 1 < terms) this.#integrate[(b + 1) * terms + b] = share;
      this.#integrate[Math.max(b - 1, 0) * terms + b] = b ? -share : share;
    }
    const slope = accumulate(new Float64Array(order * order), this.memory.operator(0, 'near'), -1);
    for (let row = 0; row < order; row++) {
      const at = row * order + row - (row % n);
      accumulate(slope.subarray(at, at + n), drift.subarray((row % n) * n, ((row % n) + 1) * n));
    }
    const solution = inverse(accumulate(realIdentity(order), product(this.#integrate, slope), -1));
    const meanSlope = product(slope.subarray(0, n * order), solution, order);
    this.#solver = new MatrixMemory(order + (order + n) * (order + 1));
    this.#solver.reals.set(transposed(joined(solution, meanSlope), order), 2 * order + n);
  }

  /** Solves the next panel and adds it to the memory. `x` moves from the panel's start to its end. `source` adds to ẋ. */
  step(x: Float64Array, source?: Float64Array): Float64Array {
    const inherited = this.memory.inherited();
    const [order, width] = [inherited.length, inherited.length + x.length];
    const forcing = accumulate(source?.slice() ?? new Float64Array(order), inherited, -1);
    const { reals } = this.#solver;
    reals.fill(0, order, order + width).set(accumulate(product(this.#integrate, forcing), x));
    this.#solver.addProduct([order, width], [0, order], [order + width, width], 1, order, width);
    const panel = reals.slice(order, 2 * order);
    this.memory.push(panel);
    accumulate(x, accumulate(reals.subarray(2 * order, order + width), forcing.subarray(0, x.length)), this.#width);
    return panel;
  }
}

/** The widest panels that resolve C itself. A kernel with sharper features enters through its exact moments. */
function resolvingWidth(map: SmoothMap): number {
  return map.end / fewestPanels(map.value, Math.max(RESOLUTION, map.error) * magnitudeOf(map.value));
}

/**
 * x(t) at ascending times from 0, under ẋ = Ċ(0) x − K ∗ x with K = 0 beyond `cutoff`. One cutoff's length of x fixes
 * the next, so long times are powers of that linear map. Every kink of x falls on the edge of a panel.
 * With `rough` it is a few times quicker, and good to about 1e-4.
 */
export function* nonlocalEvolution(
  map: SmoothMap,
  kernel: Panels,
  cutoff: number,
  start: Float64Array,
  times: number[],
  rough = false,
): Steps<Float64Array[]> {
  if (cutoff === 0) return yield* evolveConstant(map.drift, start, times);
  const widest = resolvingWidth(map);
  const count = Math.ceil(cutoff / widest);
  const width = cutoff / count;
  const terms = Math.max(6, Math.ceil((rough ? ROUGH_TERMS : TERMS) * Math.sqrt(width / widest)));
  const stepper = new PanelStepper(map, reproject(kernel, cutoff, count, terms), 2 * count);
  const stride = terms * map.size;
  const panelOf = (window: Float64Array, k: number) => window.subarray(k * stride, (k + 1) * stride);
  /** A window is its panels, then x at its end. */
  const nextWindow = (from: Float64Array) => {
    const [x, window] = [from.slice(), new Float64Array(count * stride + map.size)];
    for (let k = 0; k < count; k++) panelOf(window, k).set(stepper.step(x));
    window.set(x, count * stride);
    return window;
  };
  const advance = (window: Float64Array) => {
    stepper.memory.restart(
      Array.from({ length: count }, (_, k) => panelOf(window, k)),
      count,
    );
    return nextWindow(panelOf(window, count));
  };
  const indexAt = (time: number) => Math.floor(time / width);
  const orbit = yield* orbitOf(advance, nextWindow(start), Math.floor(indexAt(times[times.length - 1]) / count));

  const series = new Float64Array(stride);
  let loaded = -1;
  return times.map((time) => {
    if (time <= cutoff) return product(mapAt(map, time), start);
    const index = indexAt(time);
    if (index !== loaded) {
      series.fill(0);
      const weights = orbit.coordinatesAt(Math.floor(index / count));
      for (const [k, window] of orbit.basis.entries()) accumulate(series, panelOf(window, index % count), weights[k]);
      loaded = index;
    }
    return product(legendre([time / width - index], terms), series, terms);
  });
}

/**
 * For each cutoff k·step with 0 < k < count, hands `judge` the x of the truncated kernel at (k + 1)·step … count·step.
 * Only the panels' ends are read, where few terms are enough, and all cutoffs share one factorisation. What is solved
 * for is the error δ of a cutoff τ, which is zero up to τ and so has a shorter memory: δ̇ = Ċ(0) δ − K_(<τ) ∗ δ + K_(>τ) ∗ x.
 */
export function* scanNonlocal<T>(
  map: SmoothMap,
  kernel: Panels,
  { step, count }: { step: number; count: number },
  start: Float64Array,
  judge: (k: number, states: Float64Array[]) => T,
): Steps<T[]> {
  const widest = resolvingWidth(map);
  const split = Math.ceil(step / widest);
  const terms = Math.max(3, Math.ceil(ROUGH_TERMS * Math.sqrt(step / split / widest)));
  const stepper = new PanelStepper(map, reproject(kernel, step * count, split * count, terms), split * count);
  const [total, order] = [split * count, terms * map.size];
  const evolve = (x: Float64Array, steps: number, take: (x: Float64Array, panel: number) => void) =>
    Array.from({ length: steps }, (_, index) => {
      for (let k = 0; k < split; k++) take(x, index * split + k);
      return x.slice();
    });
  const panels = new Float64Array(total * order);
  const untruncated = evolve(start.slice(), count, (x, j) => panels.set(stepper.step(x), j * order));
  /** K_(>τ) ∗ x on every panel, which gains a few panels of K for each shorter τ. */
  const sources = new Float64Array(total * order);
  const verdicts: T[] = [];
  for (let k = count - 1; k > 0; k--) {
    const reach = k * split;
    for (let i = reach; i < reach + split; i++) {
      for (const [lag, side] of [
        [i, 'near'],
        [i + 1, 'far'],
      ] as const) {
        const operator = transposed(stepper.memory.operator(i, side));
        addProduct(sources.subarray(lag * order), panels.subarray(0, (total - lag) * order), operator, order);
      }
    }
    stepper.memory.restart([], reach);
    const errors = evolve(new Float64Array(map.size), count - k, (x, j) =>
      stepper.step(x, sources.subarray((reach + j) * order, (reach + j + 1) * order)),
    );
    verdicts.unshift(
      judge(
        k,
        errors.map((error, j) => accumulate(error, untruncated[k + j])),
      ),
    );
    yield 1 - k / count;
  }
  return verdicts;
}
