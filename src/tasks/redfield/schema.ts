import * as z from 'zod';
import { markovian } from '../../solvers/secular/schema.js';

export const redfieldSchema = z.strictObject({ type: z.literal('redfield'), markovian });

export type RedfieldSpec = z.output<typeof redfieldSchema>;
