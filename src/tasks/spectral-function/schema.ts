import * as z from 'zod';
import { broadening, frequencies } from '../../job/schema/spectrum.js';

export const spectralFunctionSchema = z.strictObject({
  type: z.literal('spectral-function'),
  frequencies: frequencies.optional(),
  broadening: broadening.optional(),
});

export type SpectralFunctionSpec = z.output<typeof spectralFunctionSchema>;
