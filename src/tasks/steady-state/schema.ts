import * as z from 'zod';
import { observables } from '../../job/schema/parts.js';

export const steadyStateSchema = z.strictObject({
  type: z.literal('steady-state'),
  observables: observables.optional(),
});

export type SteadyStateSpec = z.output<typeof steadyStateSchema>;
