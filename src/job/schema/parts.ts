import * as z from 'zod';
import { LIMITS } from '../../input/limits.js';

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const count = z.int().nonnegative();
export const ordinal = z.int().min(1);

const rows = z.array(z.array(z.number()).max(LIMITS.sites)).min(1).max(LIMITS.sites);

export const fileReference = z.strictObject({
  file: z.string().min(1).describe('A path, relative to the job file.'),
});

/** A matrix, wherever a job has one. `prepareJob` replaces the file form by the file's contents. */
export const matrix = z.union([
  rows,
  z.strictObject({ re: rows.describe('The real part.'), im: rows.optional().describe('The imaginary part.') }),
  fileReference,
]);

export type MatrixInput = z.infer<typeof matrix>;
