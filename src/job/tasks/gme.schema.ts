import * as z from 'zod';

export const gmeSchema = z.strictObject({ type: z.literal('gme') });

export type GmeSpec = z.output<typeof gmeSchema>;
