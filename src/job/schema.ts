import * as z from 'zod';
import { budget, hierarchy } from './convergence/schema.js';
import { disorder, sweep } from './ensemble/schema.js';
import { count, matrix, nonNegative, ordinal, positive } from './schema-parts.js';
import { taskSchema } from './tasks/schemas.js';

const units = z.union([
  z.literal('natural'),
  z.strictObject({ energy: z.enum(['cm-1', 'meV', 'eV']), time: z.enum(['fs', 'ps']) }),
]);

const drive = z.strictObject({
  operator: matrix,
  amplitude: z.number(),
  frequency: z.number(),
  center: z.number().optional(),
  width: positive.optional(),
});

const system = z.strictObject({
  hamiltonian: matrix.optional(),
  preset: z.enum(['fmo']).optional(),
  spin_boson: z.strictObject({ bias: z.number(), tunneling: z.number() }).optional(),
  ring: z.strictObject({ sites: z.int().min(2), hopping: z.number(), spacing: positive.optional() }).optional(),
  positions: z.array(z.number()).optional(),
  drive: z.array(drive).optional(),
});

const density = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('drude'), reorganization: nonNegative, cutoff: positive }),
  z.strictObject({ type: z.literal('brownian'), reorganization: nonNegative, frequency: positive, damping: positive }),
  z.strictObject({
    type: z.literal('ohmic'),
    reorganization: nonNegative,
    cutoff: positive,
    exponent: positive.default(1),
  }),
  z.strictObject({
    type: z.literal('table'),
    file: z.string().min(1).optional(),
    points: z.array(z.tuple([z.number(), z.number()])).optional(),
  }),
]);

const expansion = z.strictObject({
  method: z.enum(['matsubara', 'pade', 'high-temperature', 'fit']),
  terms: count.optional(),
  terminator: z.boolean().default(false),
  tolerance: positive.optional(),
  span: positive.optional(),
});

const bath = z.strictObject({
  coupling: z.union([z.enum(['sites', 'sigma_x', 'sigma_y', 'sigma_z']), matrix]),
  spectral_density: z.union([density, z.array(density).min(1)]),
  expansion: expansion.optional(),
  temperature: nonNegative.optional(),
});

const initial = z.strictObject({
  site: ordinal.optional(),
  exciton: ordinal.optional(),
  density: matrix.optional(),
  bath: z.enum(['thermal', 'relaxed']).optional(),
});

export const jobSchema = z.strictObject({
  title: z.string().optional(),
  units,
  temperature: nonNegative.optional(),
  system,
  baths: z.array(bath).default([]),
  lindblad: z.array(z.strictObject({ operator: matrix, rate: nonNegative })).optional(),
  hierarchy: hierarchy.optional(),
  tolerance: positive.default(1e-3),
  budget: budget.optional(),
  initial: initial.optional(),
  time: z.strictObject({ end: nonNegative, output_step: positive.optional(), step: positive.optional() }).optional(),
  task: taskSchema,
  sweep: sweep.optional(),
  disorder: disorder.optional(),
});

/** A job as users write it. */
export type JobInput = z.input<typeof jobSchema>;
/** A valid job with its defaults filled in. */
export type Job = z.output<typeof jobSchema>;
