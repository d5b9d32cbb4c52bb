import * as z from 'zod';
import { nonNegative, positive } from '../../job/schema/parts.js';

const data = z.strictObject({
  file: z.string().min(1).describe('C(t) as a table (CSV), or as arrays (JSON, NPY, NPZ).'),
  step: positive.optional().describe('The time between samples, for a file that holds no times.'),
  transpose: z.boolean().optional().describe("The file's rows, not its columns, are the initial conditions."),
  noise: nonNegative.optional().describe('The error of one element of C. Left out, it is estimated.'),
});

export const gmeSchema = z.strictObject({
  type: z.literal('gme'),
  projector: z
    .enum(['full', 'populations'])
    .optional()
    .describe('What the map acts on: the whole density matrix (the default), or its diagonal.'),
  bath: z
    .enum(['thermal', 'relaxed'])
    .optional()
    .describe('The state of the bath in every initial condition; by default `initial.bath`, or thermal.'),
  cutoff: z
    .union([nonNegative, z.literal('auto')])
    .optional()
    .describe(
      'Beyond this time the generator is frozen and the kernel is zero. `auto` picks one for each, from the scan.',
    ),
  extend_to: positive.optional().describe('The end of the extended dynamics. Given alone, it implies `cutoff: auto`.'),
  extend_step: positive.optional().describe('The output step of the extended dynamics.'),
  all_elements: z.boolean().optional().describe('Return the whole extended state, not only its populations.'),
  scan_step: positive.optional().describe('The spacing of the cutoffs in the scan.'),
  pseudo_inverse: z
    .union([z.boolean(), positive])
    .optional()
    .describe('Drop the singular values of C up to this from its inverse; true means 1e-5.'),
  discrete: z
    .boolean()
    .optional()
    .describe('Add the discrete-time propagators and transfer tensors. On by default with `data`.'),
  data: data.optional().describe('A map from another method, analysed in place of a HEOM run.'),
});

export type GmeSpec = z.output<typeof gmeSchema>;
