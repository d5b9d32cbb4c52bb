// The analysis of a map C(t) from any method, on plain arrays. Columns of C are initial conditions.
import { InputError } from '../../errors.js';
import { fromRows } from '../../math/complex-matrix.js';
import { valueAt } from '../../math/panel-row.js';
import { type MatrixSeries, seriesOut } from '../../solvers/maps/basis.js';
import * as kernels from '../../solvers/maps/kernel.js';
import { generatorAt } from '../../solvers/maps/local.js';
import * as transfer from '../../solvers/maps/transfer.js';
import { finish } from '../../solvers/steps.js';
import { analyseSampledMap, type MapAnalysis, onEvenGrid, propagatorsOf } from './analyse.js';
import { checkedData, type DataSettings, type MapData, plainBasis, sampleData, valuesIn } from './data.js';
import { type AnalysisSettings, checkSettings, thresholdOf } from './settings.js';

export type { MapAnalysis, MatrixSeries };

/** `map[t][a][b]` is element a at `time[t]`, started from b. Times rise from 0 in equal steps. */
export interface MapArrays {
  time: ArrayLike<number>;
  map: number[][][] | { re: number[][][]; im?: number[][][] };
}

export interface MapOptions extends AnalysisSettings, DataSettings {
  /** The weight of each column of C in the state that is scanned and extended; by default the first column. */
  initial?: number[] | { re: number[]; im: number[] };
  /** The error in a population that defines the lifetimes; 1e-3 by default. */
  tolerance?: number;
}

type InverseOptions = Pick<AnalysisSettings, 'pseudo_inverse'>;

function dataOf({ time, map }: MapArrays): MapData {
  const { re, im } = Array.isArray(map) ? { re: map, im: undefined } : { ...map };
  const size = re?.[0]?.length;
  const isSquare = (rows: number[][]) => rows?.length === size && rows.every((row) => row?.length === size);
  if (!Array.isArray(re) || !size || !re.every(isSquare) || (im && !(im.length === re.length && im.every(isSquare)))) {
    throw new InputError(
      'map',
      'is not a list of square matrices of one size',
      'Give map[t][a][b], or { re, im } of such lists',
    );
  }
  const numbers = (rows: number[][]) => rows.map((row) => Array.from(row, (value) => value ?? Number.NaN));
  const matrices = re.map((rows, t) => fromRows(numbers(rows), im && numbers(im[t])));
  return checkedData({ times: Array.from(time ?? []), matrices, where: 'map' });
}

const ignore = () => {};

/** Everything that the task `gme` returns, for a map that is already known. */
export function analyseMap(arrays: MapArrays, options: MapOptions = {}): MapAnalysis & { warnings: string[] } {
  const data = dataOf(arrays);
  const { size } = data.matrices[0];
  const settings = { ...options, discrete: options.discrete ?? true, tolerance: options.tolerance ?? 1e-3 };
  checkSettings(settings, data.times, size, '');
  const { initial = Array.from({ length: size }, (_, a) => (a ? 0 : 1)) } = options;
  const parts = Array.isArray(initial) ? [initial, initial.map(() => 0)] : [initial.re, initial.im];
  if (!parts.every((part) => part?.length === size && part.every(Number.isFinite))) {
    throw new InputError('initial', `is not a list of ${size} numbers`, 'Give one weight for each column of the map');
  }
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const sampled = sampleData(data, options, warn);
  const start = { re: Float64Array.from(parts[0]), im: Float64Array.from(parts[1]) };
  return { ...finish(analyseSampledMap(sampled, start, settings, warn)), warnings };
}

/** R = Ċ C⁻¹ at each time, with Ċ from a smoothing spline. */
export function timeLocalGenerator(arrays: MapArrays, options: InverseOptions = {}): MatrixSeries {
  const { basis, times, smooth } = sampleData(dataOf(arrays), {}, ignore);
  return seriesOut(
    basis,
    times.map((time) => generatorAt(smooth, time, thresholdOf(options))),
  );
}

/** K of Ċ = Ċ(0) C − ∫ K(s) C(t − s) ds at each time. */
export function memoryKernel(arrays: MapArrays): MatrixSeries {
  const { basis, times, smooth } = sampleData(dataOf(arrays), {}, ignore);
  const kernel = finish(kernels.memoryKernel(smooth));
  return seriesOut(
    basis,
    times.map((time) => valueAt(kernel, time)),
  );
}

/** U(t + δt, t) = C(t + δt) C(t)⁻¹ for each interval. */
export function discretePropagators(arrays: MapArrays, options: InverseOptions = {}): MatrixSeries {
  const data = dataOf(arrays);
  const basis = plainBasis(data);
  return seriesOut(basis, propagatorsOf(valuesIn(basis, data), thresholdOf(options)));
}

/** T_1, T_2, … with C_n = Σ_k T_k C_(n−k). */
export function transferTensors(arrays: MapArrays): MatrixSeries {
  const data = dataOf(arrays);
  const basis = plainBasis(data);
  return seriesOut(basis, finish(transfer.transferTensors(onEvenGrid(data.times, valuesIn(basis, data)))));
}
