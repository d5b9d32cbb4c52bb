import * as z from 'zod';

export const steadyStateSchema = z.strictObject({ type: z.literal('steady-state') });

export type SteadyStateSpec = z.output<typeof steadyStateSchema>;
