import * as z from 'zod';

export const transportSchema = z.strictObject({ type: z.literal('transport') });

export type TransportSpec = z.output<typeof transportSchema>;
