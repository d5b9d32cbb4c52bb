import * as z from 'zod';
import { densitySchema } from '../../bath/densities/catalogue.js';
import { columnKeys, pairs } from '../../bath/densities/definition.js';
import { LIMITS } from '../../input/limits.js';
import { disorder, sweep } from './ensemble.js';
import { budget, hierarchy } from './hierarchy.js';
import { bias, leads } from './leads.js';
import { complexList, count, listOf, matrix, nonNegative, ordinal, path, positive, realList } from './parts.js';

const units = z.union([
  z.literal('natural'),
  z.strictObject({
    energy: z
      .enum(['cm-1', 'meV', 'eV', 'hartree', 'THz', 'GHz', 'rad/ps'])
      .describe('The unit of energies and frequencies.'),
    time: z.enum(['fs', 'ps', 'ns', 'au']).describe('The unit of times; rates are per this unit.'),
  }),
]);

const drive = z.strictObject({
  operator: matrix.describe('The Hermitian operator that the field couples to.'),
  amplitude: z.number().optional().describe('The peak of the field, as an energy.'),
  frequency: z.number().optional().describe('The carrier frequency, as an energy.'),
  center: z.number().optional().describe('The time of the peak; 0 by default.'),
  width: positive.optional().describe('The standard deviation of the Gaussian envelope. Left out, there is none.'),
  phase: z.number().optional().describe('In radians, added to the argument of the cosine.'),
  field: z
    .strictObject({
      points: pairs.optional().describe('Pairs [t, f], where f is an energy. A time given twice is a jump.'),
      file: path.optional(),
      ...columnKeys,
    })
    .optional()
    .describe('A tabulated field, instead of a pulse: linear between its points, and zero outside them.'),
});

const spinBoson = z.strictObject({
  bias: z.number().describe('ε, half the gap between the sites.'),
  tunneling: z.number().describe('Δ, the coupling between the sites.'),
});

const ring = z.strictObject({
  sites: z.int().min(2).max(LIMITS.sites).describe('The number of sites.'),
  hopping: z.number().describe('H[m][m+1], with its sign.'),
  spacing: positive.optional().describe('The distance between neighbours, in Å.'),
});

const lattice = z.strictObject({
  shape: z.array(ordinal).min(1).max(2).describe('[N] or [Nx, Ny]. Site (x, y), each from 0, is number 1 + x Ny + y.'),
  hopping: z.number().describe('H[m][n] between nearest neighbours, with its sign.'),
  spacing: positive.optional().describe('The distance between neighbours, in Å.'),
  periodic: z.boolean().optional().describe('Joins opposite edges; false by default.'),
  site_energies: realList.optional().describe('The energy of each site; 0 by default.'),
});

const system = z.strictObject({
  hamiltonian: matrix.optional().describe('A Hermitian matrix. Negative imaginary parts on the diagonal are loss.'),
  preset: z.enum(['fmo']).optional().describe('The seven-site FMO complex of Adolphs and Renger (2006).'),
  spin_boson: spinBoson.optional().describe('Two sites with H = ε σz + Δ σx.'),
  ring: ring.optional().describe('A periodic chain of equal sites.'),
  lattice: lattice.optional().describe('A chain or a square lattice.'),
  positions: z
    .array(z.number())
    .max(LIMITS.latticeSites)
    .optional()
    .describe('The place of each site along one axis, in Å.'),
  period: positive.optional().describe('The length, in Å, after which `positions` repeat.'),
  labels: listOf(z.string().min(1).max(LIMITS.labelCharacters))
    .optional()
    .describe('A name for each site, for results and figures.'),
  orbitals: matrix.optional().describe('The one-particle Hamiltonian h of fermions. Each spin is an orbital.'),
  interactions: matrix.optional().describe('U, for Σ U_ij n_i n_j over the pairs of `orbitals`.'),
  drive: listOf(drive).optional().describe('Fields that add to the Hamiltonian.'),
});

const expansion = z.strictObject({
  method: z.enum(['matsubara', 'pade', 'high-temperature', 'fit']).describe('How C(t) becomes a sum of exponentials.'),
  terms: count.max(LIMITS.expansionTerms).optional().describe('The Matsubara or Padé terms, or the fitted exponents.'),
  terminator: z.boolean().default(false).describe('Treats what the exponents leave out as white noise.'),
  tolerance: positive.optional().describe('For `fit` without `terms`: the error to reach.'),
  span: positive.optional().describe('For `fit`: the time over which C(t) matters.'),
  resolution: positive.optional().describe('For `fit`: the shortest time that the system resolves.'),
  periods: z
    .array(positive)
    .max(100)
    .optional()
    .describe('For `fit`: the periods of narrow lines at which it must hold.'),
  exact_peaks: z.boolean().optional().describe('For `fit`: narrow Brownian peaks keep their own poles.'),
  exponents: z
    .strictObject({
      modes: z.array(z.array(z.number()).length(4)).max(LIMITS.expansionTerms),
      links: listOf(z.array(z.number()).length(3)),
      terminator: z.number(),
      error: nonNegative,
      fitted_to: listOf(z.number()),
    })
    .optional()
    .describe('For `fit`: what an earlier run found. It is used while the bath and these settings are as they were.'),
});

const exponents = z.strictObject({
  amplitudes: complexList.describe('Each c, as an energy squared.'),
  rates: complexList.describe('Each ν, as an energy. It needs no conjugate partner.'),
  terminator: z.number().optional().describe('Δ, as an energy: adds −Δ[Q,[Q,ρ]] for what the exponents leave out.'),
});

const bath = z.strictObject({
  coupling: z
    .union([z.literal('sites'), matrix])
    .describe('`sites` for an independent bath on each site, or a Hermitian operator.'),
  spectral_density: z
    .union([densitySchema, listOf(densitySchema).min(1)])
    .optional()
    .describe('J(ω), or a list of terms to sum.'),
  exponents: exponents.optional().describe('C(t) = Σ c exp(−νt/ħ) itself, instead of `spectral_density`.'),
  expansion: expansion.optional().describe('The exponents of C(t). Left out, they are converged.'),
  temperature: nonNegative.optional().describe('The temperature of this bath alone.'),
  rotating_wave: z.boolean().optional().describe('Couples as A†B + AB†, where the coupling A need not be Hermitian.'),
  reorganizations: realList.optional().describe('With `sites`: the λ of each site, to which J(ω) is scaled there.'),
  correlation: matrix.optional().describe('With `sites`: the correlation coefficients between the sites’ noise.'),
  correlation_length: positive.optional().describe('With `sites`: ξ in Å, for the correlation exp(−distance/ξ).'),
});

const channel = z.strictObject({
  operator: matrix.describe('The jump operator L.'),
  rate: nonNegative.describe('The rate, per time unit.'),
});

const initial = z.strictObject({
  site: ordinal.optional().describe('The occupied site, counted from 1.'),
  exciton: ordinal.optional().describe('The occupied eigenstate of H, counted from 1 at the lowest.'),
  density: matrix.optional().describe('The density matrix, or any other operator.'),
  state: z
    .union([complexList, z.strictObject({ tensor: listOf(complexList).min(1).describe('A ket for each subsystem.') })])
    .optional()
    .describe('A ket, which is normalised.'),
  occupied: listOf(ordinal).optional().describe('With `system.orbitals`: those that are occupied, counted from 1.'),
  populations: realList.optional().describe('The diagonal of the density matrix, used as it is.'),
  bath: z
    .enum(['thermal', 'relaxed'])
    .optional()
    .describe('In equilibrium by itself (`thermal`, the default), or with the initial site occupied (`relaxed`).'),
});

const time = z.strictObject({
  end: nonNegative.optional().describe('The last time.'),
  output_step: positive.optional().describe('The time between outputs; a hundredth of `end` by default.'),
  step: positive.optional().describe('Pins the integrator to RK4 with this step. It needs `output_step` or `points`.'),
  points: z
    .array(z.number())
    .min(1)
    .max(LIMITS.outputPoints)
    .optional()
    .describe('Ascending output times, instead of `end` and `output_step`.'),
});

/** The schema of a job whose `task` is one of these. */
export const jobSchemaWith = <Tasks extends z.ZodType>(tasks: Tasks) =>
  z.strictObject({
    $schema: z.string().optional().describe('Where an editor finds this schema.'),
    title: z.string().optional().describe('A line that says what the job is.'),
    notes: listOf(z.string()).optional().describe('How the job’s files were read. Reading them adds to this list.'),
    units: units.describe(
      'With natural, ħ = k_B = 1. With { energy: cm-1, time: fs } and the like, temperatures are in kelvin.',
    ),
    temperature: nonNegative.optional().describe('In kelvin; kT in natural units.'),
    system: system
      .default({})
      .describe('One of `hamiltonian`, `preset`, `spin_boson`, `ring`, `lattice` and `orbitals`.'),
    baths: listOf(bath).default([]).describe('The harmonic baths, independent of each other.'),
    leads: leads.optional(),
    bias: bias.optional(),
    lindblad: listOf(channel).optional().describe('Markovian channels, rate · (L ρ L† − {L†L, ρ}/2).'),
    hierarchy: hierarchy.optional().describe('Which ADOs are kept. Left out, the depth is converged.'),
    tolerance: positive.default(1e-3).describe('The error to which whatever is not pinned is converged.'),
    budget: budget.optional().describe('What a run may spend.'),
    initial: initial
      .optional()
      .describe('The state at time 0: one of `site`, `exciton`, `state`, `populations` and `density`.'),
    time: time.optional().describe('The output times: 0, `output_step`, …, `end`; or any `points`.'),
    task: tasks.describe('What to compute, such as { type: dynamics }.'),
    sweep: sweep.optional(),
    disorder: disorder.optional(),
  });

/** What every job's `task` has. */
export interface TaskSpec {
  type: string;
}

export type JobSchema = ReturnType<typeof jobSchemaWith<z.ZodType<TaskSpec>>>;

type Frozen<T> = { readonly [Key in keyof T]: Frozen<T[Key]> };

/** A job as users write it. It is never changed, so one declared `as const` will do. */
export type JobInput<Spec = TaskSpec & Record<string, unknown>> = Frozen<
  Omit<z.input<JobSchema>, 'task'> & { task: Spec }
>;
/** A valid job with its defaults filled in. */
export type Job<Spec = TaskSpec> = Omit<z.output<JobSchema>, 'task'> & { task: Spec };
