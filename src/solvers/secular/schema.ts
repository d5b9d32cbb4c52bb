import * as z from 'zod';

export const markovian = z
  .union([z.boolean(), z.int().min(0).max(1)])
  .default(false)
  .describe('Uses the long-time limits of the rates from time 0. In a sweep, 0 and 1 stand for false and true.');
