import * as z from 'zod';
import { nonNegative } from './parts.js';

export const frequencies = z
  .strictObject({
    from: z.number().optional().describe('The lowest frequency, as an energy.'),
    to: z.number().optional().describe('The highest frequency, as an energy.'),
    points: z.int().min(2).max(100_001).optional().describe('How many frequencies, both ends included.'),
  })
  .describe('The frequencies of the spectrum. What is left out is chosen to cover every line.');

export const broadening = nonNegative.describe(
  'The half width of a Lorentzian, as an energy, that the spectrum is convolved with.',
);

/** The keys of a task that has a spectrum. */
export interface SpectrumSpec {
  frequencies?: z.output<typeof frequencies>;
  broadening?: number;
}
