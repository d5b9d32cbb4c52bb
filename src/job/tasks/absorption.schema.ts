import * as z from 'zod';

export const absorptionSchema = z.strictObject({ type: z.literal('absorption') });

export type AbsorptionSpec = z.output<typeof absorptionSchema>;
