import * as z from 'zod';

export const ratesSchema = z.strictObject({ type: z.literal('rates') });

export type RatesSpec = z.output<typeof ratesSchema>;
