import * as z from 'zod';
import { nonNegative, ordinal, positive } from './parts.js';

export const MAX_SWEEP_POINTS = 100_000;
const MAX_SAMPLES = 10_000_000;

const list = z.array(z.number()).min(1).max(MAX_SWEEP_POINTS);

const range = z.strictObject({
  from: z.number().describe('The first value.'),
  to: z.number().describe('The last value.'),
  points: ordinal.max(MAX_SWEEP_POINTS).optional().describe('How many values, both ends included.'),
  step: positive.optional().describe('The distance between values, instead of `points`.'),
  scale: z.enum(['linear', 'log']).optional().describe('`log` spaces the values by a constant factor.'),
});

const namedAxis = z.strictObject({
  keys: z
    .union([z.array(z.string()).min(1), z.record(z.string(), z.union([z.number(), list]))])
    .describe('The keys that move together: a list, or a map to a factor on the value or to the key’s own values.'),
  values: z.union([list, range]).describe('The values along this axis.'),
});

export const sweep = z
  .record(z.string(), z.union([list, range, namedAxis]))
  .describe('A grid of runs. Each entry is a dotted key of the job with its values, or a named axis of several keys.');

export const disorder = z
  .strictObject({
    samples: z.int().min(2).max(MAX_SAMPLES).describe('How many Hamiltonians are drawn.'),
    seed: z.int().default(0).describe('The same seed draws the same Hamiltonians.'),
    site_energies: z
      .union([nonNegative, z.array(nonNegative)])
      .optional()
      .describe('The standard deviation of the site energies: one for all, or one for each site.'),
    couplings: z
      .union([nonNegative, z.array(z.array(nonNegative))])
      .optional()
      .describe('The standard deviation of every coupling that is not zero, or a symmetric matrix of them.'),
    distribution: z.enum(['gaussian', 'uniform']).default('gaussian').describe('The shape of the distribution.'),
  })
  .describe('Static disorder: the result is the mean over samples, with its standard error.');

export type Sweep = z.output<typeof sweep>;
export type SweepValues = z.output<typeof list | typeof range>;
export type Disorder = z.output<typeof disorder>;
