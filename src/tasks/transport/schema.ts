import * as z from 'zod';
import { fileReference, nonNegative, positive } from '../../job/schema/parts.js';
import { frequencies } from '../../job/schema/spectrum.js';

const window = z.tuple([nonNegative, positive]).refine(([from, to]) => from < to, 'Give the lower frequency first');

const populationRoute = z.strictObject({
  starts: z
    .array(z.enum(['franck-condon', 'relaxed']))
    .min(1)
    .max(2)
    .optional()
    .describe('The state of the baths when the carrier starts; both by default.'),
  cutoff: positive.optional().describe('The time simulated, beyond which the kernel is zero; `time.end` by default.'),
  extend_to: positive.optional().describe('The end of the mean squared displacement; 4 × the cutoff by default.'),
});

export function ascending(value: z.ZodNumber, most: number) {
  const rises = (values: number[]) => values.every((each, k) => k === 0 || each > values[k - 1]);
  return z.array(value).min(2).max(most).refine(rises, 'List them in ascending order');
}

const axis = ascending(positive, 12);

const computedGrid = z.strictObject({
  reorganization: axis.describe('The reorganization energies, η/2.'),
  cutoff: axis.describe('The Drude cutoffs, ω_c.'),
});

const backMapping = z.strictObject({
  file: z.string().min(1).optional().describe("A table of ω, Re σ and Im σ. Left out, the job's own σ(ω) is mapped."),
  frequency_unit: z
    .enum(['THz', 'cm-1', 'meV', 'eV'])
    .optional()
    .describe("The unit of the file's first column, where its label does not say."),
  precision: positive
    .max(1)
    .optional()
    .describe('The relative error of the mean and the width of K(ω), besides their scatter; 0.002 by default.'),
  grid: z
    .union([computedGrid, fileReference])
    .optional()
    .describe(
      'The parameters to compute a grid over, or an earlier result that holds one; by default the shipped grid.',
    ),
});

export const transportSchema = z.strictObject({
  type: z.literal('transport'),
  band: positive.max(1).optional().describe('The relative distance from D that defines t_eq and τ_K; 0.01 by default.'),
  cutoff: positive.optional().describe('Propagate C with its kernel set to zero beyond this time; τ_K by default.'),
  extend_to: positive.optional().describe('The end of that propagation; `time.end` by default.'),
  augmented: z
    .boolean()
    .optional()
    .describe("Add the kernel of the projector that also holds the current's derivative."),
  frequencies: frequencies.optional().describe('The grid of σ(ω) and K(ω), in the energy unit.'),
  window: window.optional().describe('The frequencies over which the cumulants of K(ω) are taken, in the energy unit.'),
  fit_end: positive.optional().describe('The fits run from 0 to this time; by default until C has decayed.'),
  population_route: populationRoute.optional().describe('Also find D from the mean squared displacement.'),
  back_mapping: backMapping.optional().describe('Infer the parameters of a Holstein ring from σ(ω).'),
});

export type TransportSpec = z.output<typeof transportSchema>;
