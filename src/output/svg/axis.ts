import { range, tickStep } from 'd3-array';
import { scaleLinear, scaleLog } from 'd3-scale';
import type { Axis } from '../view.js';
import { superscript } from './markup.js';

/** Values that differ by less than this share of their size are drawn as equal: the rest is rounding. */
const FLAT = 1e-9;
/** An automatic logarithmic axis goes no deeper than double precision. */
const MOST_DECADES = 16;
const LARGEST = 1e300;

export interface Ruler {
  /** From 0 at the axis's start to 1 at its end; NaN for a value that the axis cannot show. */
  place(value: number): number;
  valueAt(place: number): number;
  ticks: { value: number; label: string }[];
  minorTicks: number[];
  /** With the unit, and any power of ten that the ticks leave out. */
  title: string;
}

interface Extent {
  least: number;
  most: number;
  /** Whether every value is a whole number, such as a site or an order. */
  whole: boolean;
}

export function extentOf(values: Iterable<number | null>, log = false): Extent {
  const extent = { least: Infinity, most: -Infinity, whole: true };
  for (const value of values) {
    if (value === null || !(Math.abs(value) < LARGEST) || (log && !(value > 1 / LARGEST))) continue;
    extent.least = Math.min(extent.least, value);
    extent.most = Math.max(extent.most, value);
    extent.whole &&= Number.isInteger(value);
  }
  return extent;
}

/** `count` is the number of ticks to aim at, and `margin` the share of the axis left free at each end. */
export function rulerFor(axis: Axis, data: Extent, count: number, margin: number): Ruler {
  const [from, to] = (axis.range ?? [])
    .map((end) => extentOf([end], axis.log).least)
    .map((end) => (end < Infinity ? end : undefined));
  const given = { least: from ?? data.least, most: to ?? data.most, whole: data.whole };
  const fixed = (from ?? to) !== undefined && given.least < given.most;
  const extent = fixed ? given : data;
  if (!axis.log) return linearRuler(axis, extent, count, fixed ? 0 : margin);
  const least = fixed && from ? from : Math.max(extent.least, extent.most / 10 ** MOST_DECADES);
  return logRuler(axis, { ...extent, least }, count, fixed ? 0 : margin);
}

function titleOf({ label, unit }: Axis, power = 0): string {
  const measure = [power ? `10${superscript(power)}` : '', unit].filter(Boolean).join(' ');
  return measure ? `${label} (${measure})` : label;
}

/** The ends of an axis that holds the extent. `flat` is the half-width about a constant. */
function padded({ least, most }: Extent, margin: number, flat: number): [number, number] {
  if (least > most) return [0, 1];
  if (most - least <= FLAT * Math.abs(most) + 1 / LARGEST) return [least - flat, most + flat];
  return [least - margin * (most - least), most + margin * (most - least)];
}

function linearRuler(axis: Axis, extent: Extent, count: number, margin: number): Ruler {
  const tenth = Math.abs(extent.most) / 10;
  const [low, high] = padded(extent, margin, extent.whole || tenth < 1 / LARGEST ? Math.max(1, tenth) : tenth);
  const scale = scaleLinear([low, high], [0, 1]);
  const values = scale.ticks(count).filter((value) => !extent.whole || high - low < 1 || Number.isInteger(value));
  const size = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
  const power = size < -3 || size > 4 ? size : 0;
  const step = Math.max(tickStep(low, high, count), extent.whole && high - low >= 1 ? 1 : 0);
  const decimals = Math.min(15, Math.max(0, power - Math.floor(Math.log10(step) + 1e-9)));
  const labelOf = (value: number) => (value === 0 ? '0' : (value / 10 ** power).toFixed(decimals).replace('-', '−'));
  return {
    place: (value) => (value - low) / (high - low),
    valueAt: scale.invert,
    ticks: values.map((value) => ({ value, label: axis.names?.[value - 1] ?? labelOf(value) })),
    minorTicks: [],
    title: titleOf(axis, power),
  };
}

function logRuler(axis: Axis, { least, most }: Extent, count: number, margin: number): Ruler {
  const logarithms = least > most ? { least, most } : { least: Math.log10(least), most: Math.log10(most) };
  const [low, high] = padded({ ...logarithms, whole: false }, margin, 0.5);
  const scale = scaleLog([10 ** low, 10 ** high], [0, 1]);
  const common = { place: (value: number) => (value > 0 ? scale(value) : Number.NaN), valueAt: scale.invert };
  if (high - low < 0.8) {
    return { ...linearRuler(axis, { least: 10 ** low, most: 10 ** high, whole: false }, count, 0), ...common };
  }
  const decades = range(Math.floor(low), Math.ceil(high) + 1);
  const multiples = (digits: number[], powers = decades) =>
    powers
      .flatMap((power) => digits.map((digit) => ({ digit, power, value: Number(`${digit}e${power}`) })))
      .filter(({ value }) => Math.abs(scale(value) - 0.5) <= 0.5 + FLAT);
  const stride = Math.ceil((high - low) / (count + 1));
  const labelled = decades.filter((power) => power % stride === 0);
  const plain = low >= -3.5 && high <= 4.5;
  return {
    ...common,
    ticks: multiples(high - low < 2 ? [1, 2, 5] : [1], labelled).map(({ digit, power, value }) => ({
      value,
      label: plain ? String(value) : `${digit > 1 ? `${digit}×` : ''}10${superscript(power)}`,
    })),
    minorTicks: multiples(stride > 1 ? [1] : range(1, 10)).map(({ value }) => value),
    title: titleOf(axis),
  };
}
