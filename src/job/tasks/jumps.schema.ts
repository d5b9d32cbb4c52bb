import * as z from 'zod';

export const jumpsSchema = z.strictObject({ type: z.literal('jumps') });

export type JumpsSpec = z.output<typeof jumpsSchema>;
