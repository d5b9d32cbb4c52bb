import * as z from 'zod';

export const redfieldSchema = z.strictObject({ type: z.literal('redfield') });

export type RedfieldSpec = z.output<typeof redfieldSchema>;
