import * as z from 'zod';
import { LIMITS } from '../../input/limits.js';
import { broadening, frequencies } from '../../job/schema/spectrum.js';

export const absorptionSchema = z.strictObject({
  type: z.literal('absorption'),
  dipoles: z
    .array(z.array(z.number()).length(3))
    .min(1)
    .max(LIMITS.sites)
    .describe('The transition dipole [x, y, z] of each site, in any unit.'),
  fluorescence: z.boolean().optional().describe('Also compute the emission of the relaxed excited state.'),
  frequencies: frequencies.optional(),
  broadening: broadening.optional(),
});

export type AbsorptionSpec = z.output<typeof absorptionSchema>;
