import * as z from 'zod';
import { vectors } from '../../job/schema/parts.js';
import { broadening, frequencies } from '../../job/schema/spectrum.js';
import { dipoles } from '../../solvers/spectra/schema.js';

export const absorptionSchema = z.strictObject({
  type: z.literal('absorption'),
  dipoles,
  fluorescence: z.boolean().optional().describe('Also compute the emission of the relaxed excited state.'),
  frequencies: frequencies.optional(),
  broadening: broadening.optional(),
  centers: vectors
    .optional()
    .describe('The position [x, y, z] of each site, in any unit. It adds the circular dichroism.'),
});

export type AbsorptionSpec = z.output<typeof absorptionSchema>;
