// What one kind of spectral density must provide. A new kind is one file here and one line in index.ts.
import * as z from 'zod';
import type { Oscillator } from './oscillator.js';
import type { DensityNode } from './ray.js';

/** J(ω) by straight lines between points. */
export interface Table {
  type: 'table';
  frequency: number[];
  density: number[];
}

/** A term of J(ω) as plain data. Unless it is a table, it is proportional to its `reorganization`. */
type Term = Table | { type: string; reorganization: number };

/** One density in engine units, as the rest of the program sees it. */
export interface DensityShape {
  /** J(ω) for ω ≥ 0. */
  at(frequency: number): number;
  /** λ = (1/π) ∫₀^∞ J/ω dω */
  reorganization: number;
  /** J′(0), which may be infinite. */
  slope: number;
  /** The limit of ωJ(ω) at high frequency, if it is not 0. */
  tail?: number;
  /** The frequency at which it has its weight. */
  typical: number;
  /** The slowest rate at which Im C(t) decays. */
  slowest: number;
  /** The frequency up to which it is worth drawing. */
  reach: number;
  /** Frequencies that a figure must include, or it would miss a narrow feature. */
  features?: number[];
  /** A rule for integrals over J, given the slowest rate of the Bose function. A table needs none. */
  nodes?(thermalRate: number): DensityNode[];
  /** The poles of a rational J, which allow the Matsubara and Padé expansions. */
  oscillators?: Oscillator[];
}

export interface DensityKind<Schema extends z.ZodObject, Density extends Term> {
  /** Its keys in a job. */
  schema: Schema;
  /** Keys of which a job must give exactly one. */
  oneOf?: string[];
  /** The terms that a job's entry stands for, in engine units. `energy` is the job's unit, and `key` names the entry. */
  termsOf(input: z.output<Schema>, energy: number, key: string): Density[];
  /** Left out by a kind whose terms are of other kinds. */
  shapeOf?(density: Density): DensityShape;
}

export function defineDensity<Schema extends z.ZodObject, Density extends Term>(
  kind: DensityKind<Schema, Density>,
): DensityKind<Schema, Density> {
  return kind;
}

export const positive = z.number().positive();
export const reorganization = z.number().nonnegative().describe('λ = (1/π) ∫ J(ω)/ω dω, an energy.');

export const MOST_POINTS = 1_000_000;
export const pairs = z.array(z.tuple([z.number(), z.number()])).max(MOST_POINTS);

/** The keys that say how to read a file of two columns. */
export const columnKeys = {
  array: z.string().optional().describe('Which array of an NPZ or JSON file.'),
  columns: z
    .array(z.union([z.int().min(1), z.string()]))
    .length(2)
    .optional()
    .describe('The two columns of the file, by number from 1 or by label. Left out, the labels tell.'),
  units: z
    .union([z.string(), z.array(z.string()).length(2)])
    .optional()
    .describe('The unit of the file, or of each of its two columns. Left out, its heading tells.'),
};
