import * as z from 'zod';
import { markovian } from '../../solvers/secular/schema.js';

export const jumpsSchema = z.strictObject({
  type: z.literal('jumps'),
  markovian,
  members: z.int().min(2).max(1e9).default(10_000).describe('The number of state vectors in the ensemble.'),
  seed: z.int().default(0).describe('The same seed makes the same jumps.'),
});

export type JumpsSpec = z.output<typeof jumpsSchema>;
