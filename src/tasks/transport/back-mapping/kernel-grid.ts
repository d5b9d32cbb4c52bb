import * as z from 'zod';
import { InputError, RunError } from '../../../errors.js';
import { decodeText } from '../../../input/decode.js';
import type { JobInput } from '../../../job/schema/job.js';
import { nonNegative, positive } from '../../../job/schema/parts.js';
import { evenlySpaced } from '../../../math/interpolation.js';
import type { Result } from '../../../run/result.js';
import type { TaskContext } from '../../../run/task.js';
import type { TransportOutput } from '../output.js';
import { ascending, type TransportSpec } from '../schema.js';
import type { KernelGrid } from './fit.js';
import shipped from './holstein-grid.json';

/** The ring whose parameters are sought. Energies are in the job's unit. */
export interface Ring {
  sites: number;
  hopping: number;
  /** kT */
  temperature: number;
}

export const SHIPPED_GRID: KernelGrid = shipped;

/** How far kT/v may be from a grid's. The width of K(ω) goes with √(ηkT), so η errs by as much. */
const SAME_TEMPERATURE = 0.01;
/** In units of the hopping: the top of a grid's frequencies, the step at their bottom, and the time simulated. */
const HIGHEST = 64;

const STORED_KERNEL = {
  version: 1,
  shape: () =>
    z.object({ kernel: z.array(z.number()), warnings: z.array(z.string()), converged: z.boolean().nullable() }),
};
const STEP = 0.1;
const DURATION = 10;
const KEPT_FREQUENCIES = 64;

const savedResult = z.object({
  back_mapping: z.object({
    grid: z
      .object({
        sites: z.int(),
        temperature_over_v: positive,
        eta_over_v: ascending(positive, 12),
        cutoff_over_v: ascending(positive, 12),
        frequency_over_v: ascending(nonNegative, 1000),
        kernel_over_v: z.array(z.array(z.array(z.number()))),
      })
      .refine(
        ({ eta_over_v: etas, cutoff_over_v: cutoffs, frequency_over_v: frequencies, kernel_over_v: kernel }) =>
          kernel.length === etas.length &&
          kernel.every(
            (row) => row.length === cutoffs.length && row.every(({ length }) => length === frequencies.length),
          ),
      ),
  }),
});

export function checkGridTemperature({ temperature_over_v: gridded }: KernelGrid, ring: Ring): void {
  const ratio = ring.temperature / ring.hopping;
  if (Math.abs(ratio / gridded - 1) <= SAME_TEMPERATURE) return;
  throw new InputError(
    'task.back_mapping.grid',
    `the grid is for kT/v = ${gridded.toPrecision(3)}, and the job has ${ratio.toPrecision(3)}`,
    'Have one computed, with grid: { reorganization: [...], cutoff: [...] }',
  );
}

/** The shipped grid, a saved one, or one computed now. */
export async function kernelGrid(context: TaskContext<TransportSpec>, ring: Ring): Promise<KernelGrid> {
  const given = context.spec.back_mapping?.grid;
  if (!given) return SHIPPED_GRID;
  if (!('file' in given)) return computeGrid(context, ring, given);
  const grid = parseGrid(decodeText(await context.readFile(given.file), given.file));
  if (!grid)
    throw new InputError(
      given.file,
      'it holds no back_mapping.grid',
      'Give the JSON result of an earlier back-mapping',
    );
  checkGridTemperature(grid, ring);
  return grid;
}

function parseGrid(text: string): KernelGrid | undefined {
  try {
    return savedResult.parse(JSON.parse(text)).back_mapping.grid;
  } catch {
    return undefined;
  }
}

async function computeGrid(
  context: TaskContext<TransportSpec>,
  ring: Ring,
  axes: { reorganization: number[]; cutoff: number[] },
): Promise<KernelGrid> {
  const { job, model, journal, warn, fallShort } = context;
  const { sites, hopping, temperature } = ring;
  const points = Math.round(HIGHEST / STEP) + 1;
  // K(ω) has its finest features at the bottom.
  const kept = evenlySpaced(0, 1, KEPT_FREQUENCIES).map(
    (share, k) => k + Math.round((points - KEPT_FREQUENCIES) * share ** 2.5),
  );
  const pointJob = (reorganization: number, cutoff: number): JobInput => ({
    units: job.units,
    temperature: (temperature * model.units.energy) / model.units.temperature,
    system: { ring: { sites, hopping, spacing: 1 } },
    baths: [
      {
        coupling: 'sites',
        spectral_density: { type: 'drude', reorganization, cutoff },
        // N Padé terms hold the Bose function up to about ω = 4N² kT.
        expansion: { method: 'pade', terms: Math.max(2, Math.ceil(Math.sqrt((HIGHEST * hopping) / temperature / 4))) },
      },
    ],
    tolerance: job.tolerance,
    ...(job.budget && { budget: job.budget }),
    time: { end: job.time?.end || DURATION / (hopping * model.units.energy) },
    task: { type: 'transport', frequencies: { to: HIGHEST * hopping, points } },
  });
  const kernelAt = async (reorganization: number, cutoff: number) => {
    const place = `At the grid's reorganization ${reorganization} and cutoff ${cutoff}`;
    const work = { kind: 'grid kernel', stored: STORED_KERNEL, key: place };
    const { kernel, warnings, converged } = await journal.remember(work, async () => {
      const { kubo, warnings, run } = (await context.runJob(
        pointJob(reorganization, cutoff),
      )) as Result<TransportOutput>;
      if (!kubo) throw new RunError(`${place} there is no conductivity. ${warnings.join(' ')}`);
      return { kernel: kept.map((k) => kubo.kernel.re[k] ?? 0), warnings, converged: run.converged };
    });
    for (const warning of warnings) (converged === false ? fallShort : warn)(`${place}: ${warning}`);
    return kernel.map((value) => Number((value / (hopping * model.units.energy)).toPrecision(6)));
  };
  const rows: number[][][] = [];
  for (const reorganization of axes.reorganization) {
    const row: number[][] = [];
    for (const cutoff of axes.cutoff) row.push(await kernelAt(reorganization, cutoff));
    rows.push(row);
  }
  return {
    sites,
    temperature_over_v: temperature / hopping,
    eta_over_v: axes.reorganization.map((value) => (2 * value) / hopping),
    cutoff_over_v: axes.cutoff.map((value) => value / hopping),
    frequency_over_v: kept.map((k) => Number((k * STEP).toPrecision(12))),
    kernel_over_v: rows,
  };
}
