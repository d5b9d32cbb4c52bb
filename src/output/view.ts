import type { UnitNames } from '../model/units.js';
import type { EnsembleResult } from '../run/ensemble/result.js';
import { rounded } from './text.js';

/** How one task's result is shown. The command line and the page share these. */
export interface View<TaskResult> {
  /** The columns of the CSV file. */
  table(result: TaskResult): Column[];
  /** The most telling figure first. */
  figures(result: TaskResult): Figure[];
  /** The few numbers that sum the result up: printed after a run, and drawn against a swept parameter. */
  headlines(result: TaskResult): Headline[];
  /** The view of a mean over disorder, where that holds too little for this one. */
  ofMean?: View<TaskResult>;
  /** Adds to the view of a sweep what needs several points, such as a slope. */
  ofSweep?(plain: View<EnsembleResult>): View<EnsembleResult>;
}

/** Numbers that may be taken straight from the result. A mean over disorder then shows their standard errors. */
interface Sourced {
  /** Their dotted key in the result, with * for each index that runs: `populations.*.0`. */
  source?: string;
}

export interface Column extends Sourced {
  name: string;
  values: (number | null)[];
}

export interface Headline extends Sourced {
  label: string;
  value: number | null;
  /** The standard error of a mean over disorder. */
  error?: number | null;
  unit: string;
}

export interface Figure {
  /** Figures with the same id, such as `populations`, can be overlaid across runs and tasks. */
  id: string;
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** A function of both axes, drawn in colour behind the series. */
  map?: ColourMap;
  /** Figures with the same `label` here are one figure at several values. The page shows them under one slider. */
  slide?: { label: string; unit: string; value: number };
  /** Vertical lines, such as singular times and cutoffs. */
  markers?: { x: number; label: string }[];
  /** What each line style means, where colour stands for one thing and style for another. */
  keys?: { label: string; style: LineStyle }[];
}

export interface Axis {
  label: string;
  /** Empty for a pure number. */
  unit: string;
  log?: boolean;
  /** What to write at 1, 2, …, such as the names of sites. */
  names?: string[];
  /** Fixes the range, as for curves with poles. An infinite end follows the data. */
  range?: [number, number];
}

export interface ColourMap {
  /** Both ascend, in steps that need not be even. */
  x: number[];
  y: number[];
  /** `values[i][j]` belongs to (x[i], y[j]), as in `populations[t][n]`. A null is left blank. */
  values: (number | null)[][];
  /** The colour bar. */
  scale: Axis;
  /** Red above zero and blue below, equally far to both sides. Otherwise the colour grows with the value. */
  diverging?: boolean;
  /** `cells`, the default, gives each value a rectangle. `contours` suits a smooth function. */
  style?: 'cells' | 'contours';
  /** Marks the line y = x, in a square frame. */
  diagonal?: boolean;
}

export type LineStyle = 'line' | 'dashed' | 'dotted' | 'dash-dotted' | 'points' | 'bars';

export interface Series extends Sourced {
  /** Empty to stay out of the legend. In any label, an underscore after a single letter starts a subscript: τ_K. */
  label: string;
  x: number[];
  /** A null breaks the line. */
  y: (number | null)[];
  style?: LineStyle;
  /** Series with the same index share a colour; by default each has its own. */
  colour?: number;
  /** Standard errors, drawn as a band. */
  error?: number[];
}

export function describeHeadline({ value, error, unit }: Headline): string {
  return value === null ? 'no value' : `${rounded(value)}${error ? ` ± ${rounded(error, 2)}` : ''} ${unit}`.trim();
}

/** The units of a job, as they stand on an axis. */
export function unitLabels(units: UnitNames): { time: string; energy: string; rate: string; kernel: string } {
  if (units === 'natural') return { time: 'ħ/E', energy: 'E', rate: 'E/ħ', kernel: 'E²/ħ²' };
  const { time, energy } = units;
  return { time, energy: energy === 'cm-1' ? 'cm⁻¹' : energy, rate: `${time}⁻¹`, kernel: `${time}⁻²` };
}
