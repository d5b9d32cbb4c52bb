import * as z from 'zod';

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const count = z.int().nonnegative();
export const ordinal = z.int().min(1);

const rows = z.array(z.array(z.number()));

export const fileReference = z.strictObject({ file: z.string().min(1) });

/** A matrix, wherever a job has one. `prepareJob` replaces the file form by the file's contents. */
export const matrix = z.union([rows, z.strictObject({ re: rows, im: rows.optional() }), fileReference]);

export type MatrixInput = z.infer<typeof matrix>;
