import * as z from 'zod';
import { storedNumbers } from '../../engine/stored.js';
import { buildModel } from '../../job/model.js';
import { complex } from '../../math/complex.js';
import { orbitalAnnihilator } from '../../model/fock.js';
import type { Task, TaskContext } from '../../run/task.js';
import { leadDemands } from '../../solvers/leads/demands.js';
import { relativeToLargest } from '../../solvers/leads/hierarchy.js';
import {
  LEAD_MEANS,
  type LeadOutput,
  leadOutputOf,
  type SettledLeads,
  settleLeads,
  storedSettledLeads,
  watchedOfLeads,
} from '../../solvers/leads/output.js';
import { requireOrbitals } from '../../solvers/leads/scales.js';
import { leadStartOf, leadVerdictOn, SteadyLeads } from '../../solvers/leads/steady.js';
import { greenFunction } from './green.js';
import { frequenciesOf, linesOf, rangeOf } from './grid.js';
import type { SpectralFunctionSpec } from './schema.js';
import { areAlike } from './symmetry.js';

export interface SpectralFunctionOutput extends LeadOutput {
  frequency: number[];
  /** [w][i], per energy unit. */
  spectral_function: number[][];
  reached: boolean;
  unique: boolean | null;
}

interface Raw extends SettledLeads {
  /** [orbital][w], in engine units. */
  spectra: number[][];
}

const storedSpectra = () => z.array(storedNumbers());

/** About how many products with the matrix one orbital's spectrum costs. */
const PRODUCTS_PER_ORBITAL = 400;
/** That of the solvers, which is a small share of the tolerance. */
const ACCURACY = { share: 1e-4, best: 5e-9, worst: 1e-6 };
/** The area on a grid that covers every line may differ from 1 by this much before the user is told. */
const LOST_AREA = 0.2;

export const task: Task<SpectralFunctionSpec, Raw, SpectralFunctionOutput> = {
  takes: ['exponents'],
  withOrbitals: async () => ({ task }),
  stored: { version: 1, shape: () => storedSettledLeads().extend({ spectra: storedSpectra() }) },

  demands(setting) {
    const { job, model, spec } = setting;
    const products = PRODUCTS_PER_ORBITAL * requireOrbitals(model).energies.size;
    rangeOf(job, model, spec);
    leadStartOf(setting);
    return { hierarchy: { ...leadDemands(setting, { products, oneParticle: true }), doublePrecision: true } };
  },

  async simulate(context) {
    const { job, model, spec } = context;
    const { energy } = model.units;
    const { size } = requireOrbitals(model).energies;
    const points = frequenciesOf(job, model, spec).map((frequency) =>
      complex((spec.broadening ?? 0) * energy, -frequency * energy),
    );
    const accuracy = Math.min(ACCURACY.worst, Math.max(ACCURACY.best, ACCURACY.share * job.tolerance));
    const steady = await SteadyLeads.of(context);
    const { state, settled } = await settleLeads(steady, context);
    const spectra: number[][] = [];
    const slot = context.journal.slot({
      kind: 'spectrum',
      key: 'orbitals',
      stored: { version: 1, shape: storedSpectra },
    });
    slot.restore((finished) => spectra.push(...finished) > 0);
    for (let orbital = spectra.length; orbital < size; orbital++) {
      const report = (done: number) => context.progress({ fraction: (orbital + done) / size });
      const twin = spectra.find((_, earlier) => areAlike(model, earlier, orbital));
      const values = twin
        ? []
        : await greenFunction(steady.hierarchy, state, {
            annihilator: orbitalAnnihilator(orbital, size),
            points,
            accuracy,
            report,
          });
      spectra.push(twin ?? values.map(({ re }) => re / Math.PI));
      await slot.snapshot(async () => [...spectra]);
    }
    return { ...settled, spectra };
  },

  observables: (raw) => [...watchedOfLeads(raw), ...relativeToLargest(raw.spectra.flat(), Number.MIN_VALUE)],

  async analyse(raw, context) {
    const { job, model, spec } = context;
    const frequency = frequenciesOf(job, model, spec);
    const spectra = raw.spectra.map((spectrum) => spectrum.map((value) => value * model.units.energy));
    warnOfFaults(frequency, spectra, context);
    return {
      frequency,
      spectral_function: frequency.map((_, w) => spectra.map((spectrum) => spectrum[w])),
      ...leadOutputOf(raw, context),
      ...(await leadVerdictOn(raw, context)),
    };
  },

  averages: () => ({ grids: ['frequency'], means: ['spectral_function', ...LEAD_MEANS] }),
  withSharedGrids: (spec, job) => ({ ...spec, frequencies: rangeOf(job, buildModel(job), spec) }),
};

function warnOfFaults(
  frequency: number[],
  spectra: number[][],
  { job, model, spec, warn }: TaskContext<SpectralFunctionSpec>,
): void {
  const [lowest, highest] = [Math.min, Math.max].map((pick) => spectra.flat().reduce((a, b) => pick(a, b)));
  if (lowest < -job.tolerance * highest && lowest * (frequency[1] - frequency[0]) < -1e-9) {
    warn(
      `The spectral function is negative, down to ${lowest.toPrecision(2)}: it is wrong by at least that much. Deepen the hierarchy or add expansion terms.`,
    );
  }
  const [low, high] = linesOf(job, model, spec);
  const slack = (high - low) / 20;
  if (frequency[0] > low + slack || frequency[frequency.length - 1] < high - slack) return;
  const areas = spectra.map((spectrum) => (frequency[1] - frequency[0]) * spectrum.reduce((sum, value) => sum + value));
  const odd = areas.findIndex((area) => Math.abs(area - 1) > LOST_AREA);
  if (odd < 0) return;
  warn(
    `The spectral function of orbital ${odd + 1} does not have the area 1 on this grid, so some line is narrower than its step. Give more frequencies, or task.broadening.`,
  );
}
