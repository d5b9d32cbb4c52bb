import * as z from 'zod';

export const dynamicsSchema = z.strictObject({ type: z.literal('dynamics') });

export type DynamicsSpec = z.output<typeof dynamicsSchema>;
