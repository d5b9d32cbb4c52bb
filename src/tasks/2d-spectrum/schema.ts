import * as z from 'zod';
import { nonNegative } from '../../job/schema/parts.js';
import { broadening, frequencies } from '../../job/schema/spectrum.js';
import { dipoles } from '../../solvers/spectra/schema.js';

export const spectrum2dSchema = z.strictObject({
  type: z.literal('2d-spectrum'),
  dipoles,
  waiting_times: z
    .array(nonNegative)
    .min(1)
    .max(10_000)
    .describe('The times t₂ between the second and third pulse, ascending.'),
  polarizations: z
    .array(z.number())
    .length(4)
    .optional()
    .describe(
      'The angles in degrees of the three pulses, in their order in time, and of the detection. All 0 by default.',
    ),
  frequencies: frequencies.optional(),
  broadening: broadening.optional(),
  peaks: z
    .array(z.array(z.number()).length(2))
    .min(1)
    .max(100)
    .optional()
    .describe('Points [ω₁, ω₃] of the absorptive spectrum to follow against the waiting time.'),
});

export type Spectrum2dSpec = z.output<typeof spectrum2dSchema>;
