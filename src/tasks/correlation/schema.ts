import * as z from 'zod';
import { matrix } from '../../job/schema/parts.js';
import { broadening, frequencies } from '../../job/schema/spectrum.js';

export const correlationSchema = z.strictObject({
  type: z.literal('correlation'),
  a: matrix.describe('The operator A of ⟨A(t) B(0)⟩.'),
  b: matrix.describe('The operator B of ⟨A(t) B(0)⟩.'),
  frequencies: frequencies.optional(),
  broadening: broadening.optional(),
});

export type CorrelationSpec = z.output<typeof correlationSchema>;
