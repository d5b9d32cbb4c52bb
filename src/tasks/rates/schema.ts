import * as z from 'zod';
import { nonNegative } from '../../job/schema/parts.js';

const laplaceVariable = z.union([nonNegative, z.strictObject({ re: nonNegative, im: z.number() })]);

export const ratesSchema = z.strictObject({
  type: z.literal('rates'),
  order: z
    .int()
    .min(2)
    .max(100)
    .optional()
    .describe('The highest power of the hopping, an even number; 10 by default.'),
  method: z
    .enum(['hierarchy', 'golden-rule'])
    .default('hierarchy')
    .describe('`golden-rule` gives the second order alone, in closed form, and builds no hierarchy.'),
  laplace: z
    .array(laplaceVariable)
    .min(1)
    .max(10_000)
    .optional()
    .describe('Laplace variables z, per time unit, at which to give the kernels as well.'),
  detailed_balance: z
    .boolean()
    .optional()
    .describe('Takes order 2 of the uphill rate from the downhill one. A search turns it on across a large gap.'),
});

export type RatesSpec = z.output<typeof ratesSchema>;
