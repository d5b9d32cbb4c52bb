import * as z from 'zod';

export const tclSeriesSchema = z.strictObject({ type: z.literal('tcl-series') });

export type TclSeriesSpec = z.output<typeof tclSeriesSchema>;
