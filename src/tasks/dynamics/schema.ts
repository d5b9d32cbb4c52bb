import * as z from 'zod';
import { observables } from '../../job/schema/parts.js';

export const dynamicsSchema = z.strictObject({
  type: z.literal('dynamics'),
  rho: z.boolean().optional().describe('False leaves ρ out of the result; the tolerance then watches only the rest.'),
  observables: observables.optional(),
});

export type DynamicsSpec = z.output<typeof dynamicsSchema>;
