import * as z from 'zod';
import { count, ordinal, positive } from './parts.js';

/** One value per exponent of a bath (the last repeats), for every bath alike or as one list per entry of `baths`. */
const perMode = (value: z.ZodNumber) => z.union([z.array(value).min(1), z.array(z.array(value).min(1)).min(1)]);

export const hierarchy = z.strictObject({
  depth: count.max(65_535).optional().describe('Keeps the ADOs with Σ weight·n ≤ depth. Left out, it is converged.'),
  lead_depth: count.max(65_535).optional().describe('The most quanta in the leads alone.'),
  weights: perMode(positive).optional().describe('What a quantum of each exponent counts towards the depth.'),
  caps: perMode(count).optional().describe('The most quanta in each exponent.'),
  max_excited_baths: ordinal.optional().describe('The most baths that hold quanta at once.'),
  importance: positive.max(1).optional().describe('Drops the ADOs whose estimated effect is below this.'),
  filter: z
    .union([positive.max(1), z.literal('auto')])
    .optional()
    .describe('Propagates only the ADOs above this size, and their neighbours. With auto, it is converged.'),
  element_importance: positive
    .max(1)
    .optional()
    .describe('Stores only the elements of the ADOs whose estimated effect is above this.'),
  levels: perMode(count.max(400))
    .optional()
    .describe('Keeps each sharp mode as an oscillator with this many levels; 0 leaves it in the tiers.'),
  centres: perMode(z.number())
    .optional()
    .describe('Counts each oscillator’s levels from its equilibrium at this value of the coupling.'),
  drop_common_bath: z
    .boolean()
    .optional()
    .describe('Leaves out the sum of equal site baths, which does nothing to a density matrix.'),
});

export const budget = z.strictObject({
  seconds: positive.optional().describe('The time that a convergence search may take.'),
  memory_gb: positive.optional().describe('The memory that a hierarchy may take.'),
});
