import * as z from 'zod';
import type { Exponents } from '../../bath/types.js';
import type { Heom, ProductState } from '../../engine/heom.js';
import type { Samples } from '../../engine/propagation.js';
import { storedNumber, storedWith } from '../../engine/stored.js';
import { InputError, TooLargeError } from '../../errors.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { hermitianParts, rowSumNorm } from '../../math/complex-matrix.js';
import { TERMS } from '../../math/panel.js';
import { nodeTimes } from '../../math/panel-row.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { mapAt, panelGrid, RADIANS_PER_PANEL, type SmoothMap, smoothMap } from './smooth-map.js';

export interface MapKind {
  projector: 'full' | 'populations';
  bath: 'thermal' | 'relaxed';
}

export interface PropagatedMap {
  smooth: SmoothMap;
  /** The error of one element. */
  noise: number;
}

export const storedMap = () =>
  z.object({
    smooth: storedWith<SmoothMap>('size', 'end', 'drift', 'value', 'slope', 'forcing'),
    noise: storedNumber(),
  });

/** Inverting C amplifies its errors, so the stepper is held tighter than usual. */
const ACCURACY = 1e-12;
const NOISE = { double: 1e-13, single: 1e-7 };
/** No element of a true map exceeds √2; a poor truncation may overshoot, but not this far. */
const CEILING = 5;
const MOST_BYTES = 2e9;

/** The output times, once it is certain that the job has a map. */
export function requireMapTimes({ times }: TaskSetting<unknown>): number[] {
  if (!times || times.length < 2) {
    const problem = times ? 'is 0, and a map needs some length of time' : 'is missing';
    throw new InputError(
      times ? 'time.end' : 'time',
      problem,
      'Write, for example, time: { end: 1000, output_step: 10 }',
    );
  }
  return times;
}

/** The fastest frequency plus decay that shows in the reduced dynamics; deep tiers are faster, but hardly show. */
export function visibleRate({ model, exponents }: Pick<TaskContext<unknown>, 'model' | 'exponents'>): number {
  const [energy, loss] = hermitianParts(model.hamiltonian);
  const channels = model.channels.reduce((sum, { operator, rate }) => sum + rate * rowSumNorm(operator) ** 2, 0);
  let [fastestMode, variance, dephasing] = [0, 0, 0];
  for (const [bath, { modes, links, terminator }] of exponents.entries()) {
    const { couplings } = model.baths[bath];
    // One element of ρ feels the baths of two sites at the most.
    const reach = Math.min(2, couplings.length) * spectralWidth(couplings[0]) ** 2;
    const turning = Math.max(0, ...links.map(({ rate }) => Math.abs(rate)));
    fastestMode = Math.max(fastestMode, ...modes.map(({ decay }) => Math.hypot(decay, turning)));
    variance +=
      reach * modes.reduce((sum, { up, downRe, downIm }) => sum + Math.abs(up) * Math.hypot(downRe, downIm), 0);
    dephasing += reach * Math.abs(terminator);
  }
  return spectralWidth(energy) + 2 * rowSumNorm(loss) + channels + dephasing + fastestMode + 2 * Math.sqrt(variance);
}

/** Roughly how many panels a map or a correlation function is sampled on, for a task's `work`. */
export function panelCount({ model, times }: TaskSetting<unknown>, exponents: Exponents[]): number {
  return Math.ceil(((times?.at(-1) ?? 0) * visibleRate({ model, exponents })) / RADIANS_PER_PANEL);
}

/** Which elements of a packed density matrix the map acts on. */
export function projectedElements(sites: number, projector: MapKind['projector']): number[] {
  const full = projector === 'full';
  return Array.from({ length: full ? sites * sites : sites }, (_, k) => (full ? k : k * (sites + 1)));
}

/** One member for each projected element. A relaxed coherence |i⟩⟨j| gets the mean of the baths of i and j. */
export function initialConditions(sites: number, { projector, bath }: MapKind): ProductState[][] {
  return projectedElements(sites, projector).map((element) => {
    const top = (weight: number) =>
      Float64Array.from({ length: sites * sites }, (_, k) => (k === element ? weight : 0));
    if (bath === 'thermal') return [{ top: top(1) }];
    return [Math.floor(element / sites), element % sites].map((relaxedOn) => ({ top: top(0.5), relaxedOn }));
  });
}

/**
 * The map in the packed Hermitian basis, where it is real, with all initial conditions in one batch.
 * `onPartial` is told how to make a map of the work so far.
 */
export async function propagateMap(
  context: TaskContext<unknown>,
  kind: MapKind,
  onPartial?: (partial: () => PropagatedMap) => void,
): Promise<PropagatedMap> {
  const heom = await context.heom();
  // Single precision and a pinned step leave a roughness of their own, which narrower panels do not cure.
  const acceptable = heom.precision === 'double' && !context.job.time?.step ? 1e-6 : 1e-3;
  const noise = NOISE[heom.precision];
  let smooth = await sampleMap(context, heom, kind, visibleRate(context), (partial) =>
    onPartial?.(() => ({ smooth: partial(), noise })),
  );
  for (let refinement = 2; refinement <= 8 && smooth.error > acceptable; refinement *= 2) {
    const finer = await sampleMap(context, heom, kind, refinement * visibleRate(context));
    if (finer.error > smooth.error / 2) break;
    smooth = finer;
  }
  return { smooth, noise };
}

async function sampleMap(
  context: TaskContext<unknown>,
  heom: Heom,
  kind: MapKind,
  rate: number,
  onPartial?: (partial: () => SmoothMap) => void,
): Promise<SmoothMap> {
  const sites = context.model.hamiltonian.size;
  const end = requireMapTimes(context).at(-1) ?? 0;
  const elements = projectedElements(sites, kind.projector);
  const { span, count } = panelGrid(end, rate);
  const bytes = 8 * count * TERMS * elements.length * (3 * sites * sites + 7 * elements.length);
  if (bytes > MOST_BYTES) {
    const problem = `sampling the map up to ${end} needs ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_BYTES / 1e9} GB`;
    throw new TooLargeError('time.end', problem, 'Compute it over a shorter time, or with projector: populations');
  }
  const fitted = (samples: Samples): SmoothMap => {
    const panels = Math.floor((samples[0].length - 1) / TERMS);
    const whole = samples.map((series) => series.slice(0, panels * TERMS + 1));
    const matrices = whole.map((series) => series.map((sample) => projectedMatrix(sample, elements, sites * sites)));
    const reached = panels * (span / count);
    return { ...smoothMap(matrices, reached), end: Math.min(end, reached) };
  };
  const diagonal = projectedElements(sites, 'populations');
  const { samples } = await heom.propagate(heom.prepare(initialConditions(sites, kind)), {
    times: [0, ...nodeTimes(span, count)],
    derivatives: 2,
    accuracy: ACCURACY,
    ceiling: CEILING,
    stage: 'Propagating the map',
    preview: {
      labels: diagonal.map((_, site) => `site ${site + 1}, from site 1`),
      values: (sample) => diagonal.map((element) => sample[element]),
    },
    onSamples: (soFar) => soFar[0].length > TERMS && onPartial?.(() => fitted(soFar)),
  });
  return fitted(samples);
}

/** The matrix whose column b is the projected elements of member b, which starts at `offset + b · stride`. */
export function projectedMatrix(sample: Float64Array, elements: number[], stride: number, offset = 0): Float64Array {
  const n = elements.length;
  const matrix = new Float64Array(n * n);
  for (let a = 0; a < n; a++) for (let b = 0; b < n; b++) matrix[a * n + b] = sample[offset + b * stride + elements[a]];
  return matrix;
}

/** The map at times that crowd towards 0, where it changes fastest. They do not depend on the output step. */
export function mapObservables({ smooth }: PropagatedMap): Float64Array {
  const [count, length] = [96, smooth.size ** 2];
  const values = new Float64Array(count * length);
  for (let k = 0; k < count; k++) values.set(mapAt(smooth, smooth.end * ((k + 1) / count) ** 1.5), k * length);
  return values;
}
