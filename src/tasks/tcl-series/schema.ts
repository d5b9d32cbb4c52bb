import * as z from 'zod';
import { positive } from '../../job/schema/parts.js';

const order = z.int().min(2).max(64);

export const tclSeriesSchema = z.strictObject({
  type: z.literal('tcl-series'),
  order: order.describe('The highest power of the intersite coupling.'),
  criterion: z
    .strictObject({
      order: order.optional().describe('The partial sum that all higher ones must stay near; 10 by default.'),
      threshold: positive
        .optional()
        .describe('How near, as a rate. By default 0.001 in natural units, else 0.1% of the second order.'),
    })
    .optional()
    .describe('What defines the critical coupling, at `time.end`.'),
});

export type TclSeriesSpec = z.output<typeof tclSeriesSchema>;
