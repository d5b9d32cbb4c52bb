import { InputError } from '../../../errors.js';
import { finiteOrNull } from '../../../math/vector.js';
import type { TaskContext, TaskSetting } from '../../../run/task.js';
import { cumulantsOf, type Kubo, realKernel, scatterOf, windowFrequencies } from '../kubo.js';
import { temperatureOf } from '../lattice.js';
import type { TransportOutput } from '../output.js';
import type { TransportSpec } from '../schema.js';
import { type BackMapping, backMap } from './fit.js';
import { checkGridTemperature, kernelGrid, type Ring, SHIPPED_GRID } from './kernel-grid.js';
import type { Measured } from './measured.js';

type Setting = TaskSetting<TransportSpec>;

/** In units of the hopping. Beyond it K(ω) is all tail, which the least noise in σ swamps. */
const DEFAULT_TOP = 40;
const DEFAULT_PRECISION = 0.002;
const FEWEST_POINTS = 8;
const BULK_SITES = 6;
/** Parameters with a larger relative error come with a warning. */
const FIRM = 0.1;

/** A job with a file to map and no baths simulates nothing. */
export function mapsFileAlone({ spec, model }: Setting): boolean {
  return spec.back_mapping?.file !== undefined && model.baths.length === 0;
}

function ringOf({ job, model }: Setting): Ring {
  const { ring } = job.system;
  if (!ring?.hopping || ring.sites < 3) {
    const remedy = 'Give system.ring, with at least 3 sites and the hopping of the material';
    throw new InputError('task.back_mapping', 'it maps onto a Holstein ring, and the job has none', remedy);
  }
  const temperature = temperatureOf(model, job.temperature);
  if (!temperature)
    throw new InputError('temperature', 'back-mapping needs one, above zero', 'Give that of the measurement');
  return { sites: ring.sites, hopping: Math.abs(ring.hopping), temperature: temperature / model.units.energy };
}

export function checkBackMapping(setting: Setting): void {
  const { back_mapping: mapping, population_route: route } = setting.spec;
  if (!mapping) return;
  const ring = ringOf(setting);
  if (!mapping.grid) checkGridTemperature(SHIPPED_GRID, ring);
  if (setting.model.baths.length > 0) return;
  if (route)
    throw new InputError('task.population_route', 'the job has no baths to simulate', 'Add them, or remove it');
  if (mapping.file === undefined) {
    throw new InputError('task.back_mapping.file', 'it is missing, and the job has no baths', 'Name a table of σ(ω)');
  }
}

/** The window whose cumulants the job asks for, and which must therefore converge. */
export function statedWindow(setting: Setting): [number, number] | undefined {
  const { window, back_mapping: mapping } = setting.spec;
  return window ?? (mapping && mapping.file === undefined ? [0, DEFAULT_TOP * ringOf(setting).hopping] : undefined);
}

export function ownKernel(setting: Setting, kubo: Kubo): Measured {
  const frequency = windowFrequencies(...(statedWindow(setting) ?? [0, 0]));
  return {
    frequency,
    kernel: realKernel(
      kubo,
      frequency.map((value) => value * setting.model.units.energy),
    ),
  };
}

export async function backMappingOutput(
  context: TaskContext<TransportSpec>,
  measured: Measured | undefined,
): Promise<Pick<TransportOutput, 'back_mapping'>> {
  const { spec, warn } = context;
  if (!measured) {
    warn('There is no conductivity, so nothing was mapped back.');
    return {};
  }
  const ring = ringOf(context);
  const { hopping } = ring;
  const [from, wanted] = spec.window ?? [0, DEFAULT_TOP * hopping];
  const within = (to: number) => measured.frequency.flatMap((value, k) => (value >= from && value <= to ? k : []));
  const refuseFew = (to: number) => {
    if (within(to).length >= FEWEST_POINTS) return;
    const problem = `σ has ${within(to).length} points from ${from} to ${to}, and its cumulants need at least ${FEWEST_POINTS}`;
    throw new InputError('task.window', problem, "Widen the window, and check the file's frequency unit");
  };
  refuseFew(wanted);
  const grid = await kernelGrid(context, ring);
  const top = Math.min(wanted, (grid.frequency_over_v.at(-1) ?? 0) * hopping);
  refuseFew(top);
  if (grid.sites !== ring.sites && Math.min(grid.sites, ring.sites) < BULK_SITES) {
    warn(
      `The grid is for ${grid.sites} sites and the job has ${ring.sites}. In so small a ring the size changes σ(ω).`,
    );
  }
  if (top < Math.min(wanted, measured.frequency.at(-1) ?? 0))
    warn(`The grid ends at a frequency of ${top}, and so does the back-mapping's window.`);
  const rows = within(top);
  const frequencies = rows.map((k) => measured.frequency[k] / hopping);
  const window: [number, number] = [measured.frequency[rows[0]], measured.frequency[rows[rows.length - 1]]];
  const kernel = rows.map((k) => measured.kernel[k]);
  const cumulants = cumulantsOf(frequencies, kernel);
  const scatter = cumulants ? scatterOf(frequencies, kernel, cumulants) : 0;
  const precision = Math.hypot(spec.back_mapping?.precision ?? DEFAULT_PRECISION, scatter);
  const mapping = cumulants && backMap(grid, frequencies, cumulants, precision);
  if (mapping?.verdict !== 'inside') warn(whyNot(mapping, window, precision));
  else if (Math.max(...mapping.errors) > FIRM)
    warn(`The parameters are loosely determined: ${leverage(mapping, precision)}.`);
  if (measured.reliableTo !== undefined && measured.reliableTo < window[1]) {
    warn(
      `The run in the file is reliable up to a frequency of ${short(measured.reliableTo)} alone, and the tail past that biases ω_c. Compute it with more expansion terms.`,
    );
  }
  const [eta, cutoff] = mapping?.verdict === 'inside' ? mapping.nearest : [null, null];
  const [etaError, cutoffError] = mapping?.errors.map(finiteOrNull) ?? [null, null];
  const { cutoff: cutoffs = [], mean = [], variance = [] } = mapping?.contours ?? {};
  return {
    back_mapping: {
      verdict: mapping?.verdict ?? 'outside',
      window,
      mean: cumulants ? cumulants.mean * hopping : null,
      variance: cumulants ? cumulants.variance * hopping ** 2 : null,
      reorganization: eta && (eta * hopping) / 2,
      cutoff: cutoff && cutoff * hopping,
      eta_over_v: eta,
      cutoff_over_v: cutoff,
      relative_error: { reorganization: etaError, cutoff: cutoffError },
      contours: { cutoff_over_v: cutoffs, mean, variance },
      grid,
    },
  };
}

function short(value: number): number {
  return Number(value.toPrecision(3));
}

function leverage({ errors }: BackMapping, precision: number): string {
  const percent = (share: number) => (share < 10 ? `${short(100 * share)}%` : 'any amount');
  return `an error of ${percent(precision)} in the cumulants moves η by ${percent(errors[0])} and ω_c by ${percent(errors[1])}`;
}

function whyNot(mapping: BackMapping | undefined, window: [number, number], precision: number): string {
  if (!mapping)
    return 'The data lie outside any grid: Re(1/σ) is not positive. Check the order and the signs of the columns.';
  const place = ([eta, cutoff]: number[]) => `η/v = ${short(eta)}, ω_c/v = ${short(cutoff)}`;
  if (mapping.verdict === 'outside') {
    return `The data lie outside the grid: no point in it has their cumulants, and the nearest is ${place(mapping.nearest)}. Check the frequency unit, or have a wider grid computed with task.back_mapping.grid.`;
  }
  const doubt = mapping.rival
    ? `${place(mapping.nearest)} and ${place(mapping.rival)} both match`
    : leverage(mapping, precision);
  return `The window from ${short(window[0])} to ${short(window[1])} is too narrow, or its data too noisy, to decide the parameters: ${doubt}. It is the tail of K(ω) that fixes ω_c.`;
}
