import * as z from 'zod';

export const markovian = z.boolean().default(false).describe('Uses the long-time limits of the rates from time 0.');

export const redfieldSchema = z.strictObject({ type: z.literal('redfield'), markovian });

export type RedfieldSpec = z.output<typeof redfieldSchema>;
