import * as z from 'zod';
import { LIMITS } from '../../input/limits.js';
import { complexList, count, listOf, matrix, nonNegative, positive } from './parts.js';

const hybridization = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('lorentzian'),
    strength: nonNegative.describe('Γ, as an energy: the full width of a level in this band, if it is wide.'),
    width: positive.describe(
      'W, as an energy: the half width of the band, which is centred on the chemical potential.',
    ),
  }),
]);

const terms = z.strictObject({
  amplitudes: complexList.describe('The c_k of Σ c_k exp(−ν_k t/ħ), as energies squared.'),
  rates: complexList.describe('The ν_k, as energies.'),
});

const exponents = z.strictObject({
  plus: terms.describe('C⁺(t), by which the lead fills the system.'),
  minus: terms.describe('C⁻(t), by which it empties it. Each rate is the conjugate of the one in `plus`.'),
});

const expansion = z.strictObject({
  method: z.enum(['matsubara', 'pade', 'fit']).describe('How the Fermi function becomes a sum of poles.'),
  terms: count.max(LIMITS.expansionTerms).optional().describe('The poles, beside that of the band.'),
  range: positive.optional().describe('For `fit`: how far from the chemical potential the Fermi function must hold.'),
  resolution: positive.optional().describe('For `fit`: the energy within which its step matters less.'),
  fitted: z
    .strictObject({
      to: z.array(z.number()).max(3).describe('The kT, `range` and `resolution` that they belong to.'),
      poles: z
        .array(z.tuple([positive, z.number()]))
        .max(LIMITS.expansionTerms)
        .describe('The rate and weight of each.'),
    })
    .optional()
    .describe(
      'The poles that a fit found, as a resolved job holds them. They are fitted again if anything has changed.',
    ),
});

const lead = z.strictObject({
  coupling: z
    .union([z.literal('orbitals'), matrix])
    .describe('`orbitals` for an independent channel on each, or a row of amplitudes for each channel.'),
  hybridization: hybridization.optional().describe('Γ(ω), the rate of tunnelling at each energy.'),
  exponents: exponents.optional().describe('C⁺(t) and C⁻(t) themselves, instead of `hybridization`.'),
  chemical_potential: z.number().optional().describe('μ, as an energy; 0 by default.'),
  bias_share: z.number().optional().describe('How much of `bias` is added to μ: by default ½ and −½ for two leads.'),
  temperature: nonNegative.optional().describe('The temperature of this lead alone.'),
  expansion: expansion.optional().describe('The poles of the Fermi function. Left out, they are converged.'),
});

export const leads = listOf(lead)
  .min(1)
  .describe('Reservoirs of fermions, which `system.orbitals` exchange particles with.');

export const bias = z
  .number()
  .describe('eV, as an energy: it raises the first of two leads by half, and lowers the second by half.');

export type LeadInput = z.output<typeof lead>;
