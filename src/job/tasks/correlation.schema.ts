import * as z from 'zod';

export const correlationSchema = z.strictObject({ type: z.literal('correlation') });

export type CorrelationSpec = z.output<typeof correlationSchema>;
