import { InputError } from '../../errors.js';
import { headingOfUnits, labelOfArray, readArrays, unitEntriesIn } from '../../input/arrays.js';
import { labelOf, statedUnit } from '../../input/headings.js';
import { factorFrom, type Reading } from '../../input/reading.js';
import { readTable } from '../../input/table.js';
import { type ComplexMatrix, rowsOf } from '../../math/complex-matrix.js';
import { realIdentity, transposed } from '../../math/real-matrix.js';
import { largestDifference } from '../../math/vector.js';
import type { MapData } from './data.js';
import type { GmeSpec } from './schema.js';

type Source = NonNullable<GmeSpec['data']>;

/** One row for each time, with the times split off if the file has them. */
interface Rows {
  times: number[] | undefined;
  timeLabel?: string;
  titles?: string;
  re: ArrayLike<number>[];
  im: ArrayLike<number>[] | undefined;
}

const isTime = (name: string) => /^(t|times?)$/i.test(labelOf(name).quantity);
const MAP_NAME = /^(map|c)$/i;

/** C(t) from a table with one row for each time, or from arrays. The times are not checked here. */
export function parseMapFile(bytes: Uint8Array, source: Source, reading: Reading): MapData {
  const { file, step, transpose } = source;
  const rows = /\.(json|np[yz])$/i.test(file) ? arrayRows(bytes, source) : splitTimes(readTable(bytes, file), source);
  if (rows.times && step !== undefined) {
    throw new InputError('task.data.step', `${step} is given, but ${file} has its own times`, 'Leave it out');
  }
  if (!rows.times && step === undefined) {
    throw new InputError(file, 'there is no array of times', 'Add one named time, or give task.data.step');
  }
  const unit = reading.into === 'natural' ? undefined : timeUnitOf(rows, file);
  const factor = factorFrom(unit, { symbol: 'times', dimension: 'time' }, reading);
  const matrices = matricesOf(rows, source).map(({ size, re, im }) =>
    transpose ? { size, re: transposed(re), im: transposed(im) } : { size, re, im },
  );
  return {
    times: rows.times?.map((time) => time * factor) ?? matrices.map((_, k) => k * (step ?? 0)),
    matrices,
    where: file,
  };
}

function timeUnitOf({ times, timeLabel = '', titles = '' }: Rows, file: string): string | undefined {
  return times && (labelOf(timeLabel).unit ?? statedUnit(titles, 'time', file));
}

/** The time is the column so labelled, or else the first, unless the job gives a step. */
function splitTimes(
  { re, im, labels, titles }: { re: number[][]; im?: number[][]; labels?: string[]; titles?: string },
  { file, step }: Source,
): Rows {
  const labelled = labels?.findIndex((label) => /^(t|times?)(?![a-z\d])/i.test(label)) ?? -1;
  const time = labelled < 0 && step === undefined ? 0 : labelled;
  const others = [...(re[0] ?? []).keys()].filter((column) => column !== time);
  const places = others.map((column) => placeOf(labels?.[column] ?? ''));
  const isLabelled = !places.some(Number.isNaN) && new Set(places).size === places.length;
  if (!isLabelled) checkRowByRow(places, file);
  const order = isLabelled ? [...others.keys()].sort((j, k) => places[j] - places[k]).map((k) => others[k]) : others;
  const pick = (rows: number[][]) => rows.map((row) => order.map((column) => row[column]));
  const times = time < 0 ? undefined : re.map((row) => row[time]);
  return { times, timeLabel: labels?.[time], titles, re: pick(re), im: im && pick(im) };
}

/** Labels that cannot all be placed are not followed, so those that can must not contradict the plain order. */
function checkRowByRow(places: number[], file: string): void {
  const elements = [...new Set(places.filter(Number.isFinite).map((place) => Math.floor(place / 2)))];
  if (elements.every((element, k) => k === 0 || element > elements[k - 1])) return;
  const problem = 'the labels do not list the matrix row by row, and not all of them name one element and part';
  throw new InputError(file, problem, 'Keep only the time and columns labelled as C_12, or as Re C_12 and Im C_12');
}

/** A number that sorts labels such as `C_12`, `Im C(1,2)` and `map_1_2_re` by row, column and part; NaN for others. */
function placeOf(label: string): number {
  const [, row, column] = /^\D*(\d{1,3})\D+(\d{1,3})\D*$/.exec(label) ?? /^\D*(\d)(\d)\D*$/.exec(label) ?? [];
  return 2 * (1000 * Number(row) + Number(column)) + (/im/i.test(label) ? 1 : 0);
}

function arrayRows(bytes: Uint8Array, source: Source): Rows {
  const arrays = [...readArrays(bytes, source.file)];
  const [timeName = '', time] = arrays.find(([name, { shape }]) => isTime(name) && shape.length > 0) ?? [];
  const others = arrays.filter(([name, { shape }]) => !isTime(name) && shape.length > 0);
  const stacks = others.filter(([, { shape }]) => shape.length === 3);
  const [found] =
    [others.filter(([name]) => MAP_NAME.test(name)), stacks, others].find(({ length }) => length === 1) ?? [];
  if (!found) {
    const names = arrays.slice(0, 8).map(([name]) => name);
    const problem = `it is not clear which array is C(t) (there are: ${names.join(', ') || 'none'})`;
    throw new InputError(source.file, problem, 'Name it map, and the times time');
  }
  const [name, { shape, re, im }] = found;
  // MATLAB and Julia programs usually have the time last.
  const isTimeLast = shape.length === 3 && shape[0] === shape[1] && shape[1] !== shape[2];
  if (shape.length > 3 || re.length === 0 || (shape.length === 3 && !isTimeLast && shape[1] !== shape[2])) {
    const problem = `${name} has the shape ${shape.join(' × ')}`;
    throw new InputError(source.file, problem, 'Give one square matrix for each time: times × n × n');
  }
  const count = isTimeLast ? shape[2] : shape[0];
  const split = (part: Float64Array) => rowsOf(isTimeLast ? transposed(part, count) : part, part.length / count);
  const units = unitEntriesIn(bytes, source.file);
  const rows = {
    re: split(re),
    im: im && split(im),
    timeLabel: labelOfArray(timeName, units),
    titles: headingOfUnits(units),
  };
  return shape.length === 2 && !time ? splitTimes(rows, source) : { times: time && Array.from(time.re), ...rows };
}

/** A row holds n² numbers, or n² real and n² imaginary parts. Twice a square is never a square, so the count tells. */
function matricesOf({ re, im }: Rows, { file, step }: Source): ComplexMatrix[] {
  const columns = re[0]?.length ?? 0;
  const size = Math.sqrt(columns);
  if (columns > 0 && Number.isInteger(size)) {
    return re.map((row, t) => ({
      size,
      re: Float64Array.from(row),
      im: im ? Float64Array.from(im[t]) : new Float64Array(columns),
    }));
  }
  const half = columns / 2;
  if (columns === 0 || im || !Number.isInteger(Math.sqrt(half))) {
    const remedy =
      step === undefined
        ? 'If the first column is not the time, give task.data.step'
        : 'If the first column is the time, leave task.data.step out';
    const problem = `each time has ${columns} values, but a matrix needs n², or 2n² as real and imaginary parts`;
    throw new InputError(file, problem, remedy);
  }
  // The parts alternate, or all real ones come first: whichever makes C(0) more like the unit matrix.
  const read = (row: ArrayLike<number>, stride: number, offset: number): ComplexMatrix => {
    const part = (first: number) => Float64Array.from({ length: half }, (_, k) => row[first + k * stride]);
    return { size: Math.sqrt(half), re: part(0), im: part(offset) };
  };
  const misfit = ({ size, re }: ComplexMatrix) => largestDifference(re, realIdentity(size));
  const inBlocks = misfit(read(re[0], 1, half)) < misfit(read(re[0], 2, 1)) / 2;
  return re.map((row) => (inBlocks ? read(row, 1, half) : read(row, 2, 1)));
}
