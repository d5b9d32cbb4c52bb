// The exponents of a job's leads, and the axis along which a search refines them.
import { exponentsOfTerms, raisedBy } from '../../bath/leads/exponents.js';
import { fitFermi, MOST_FITTED_POLES } from '../../bath/leads/fermi-fit.js';
import { bandError, lorentzianExponents, matsubaraFermiPoles, padeFermiPoles } from '../../bath/leads/lorentzian.js';
import type { FermiWindow, LeadExponents, LorentzianBand } from '../../bath/leads/types.js';
import { InputError } from '../../errors.js';
import type { LeadInput } from '../../job/schema/leads.js';
import type { Axis } from '../../run/convergence/axis.js';
import type { TaskSetting } from '../../run/task.js';
import { fermiWindowOf, requireOrbitals } from './scales.js';

type Settings = NonNullable<LeadInput['expansion']>;
type Setting = Pick<TaskSetting<unknown>, 'job' | 'model' | 'times'>;

/** The error of the Fermi function at the first level of a search, and the most that each level keeps of the last one's. */
const FIRST_ERROR = 0.02;
const GAIN = 0.25;
/** A fit is no better than this in double precision. */
const LEAST_ERROR = 1e-11;
/** The share of Γ f that a pinned expansion may miss before the user is told. */
const POOR_EXPANSION = 0.1;
/** Beyond this error an expansion sits on a pole that nothing cancels. */
const SINGULAR = 1e3;

/** In the job's energy unit, to two digits, so that a resolved job holds it exactly. */
function windowOf({ model, times }: Setting): FermiWindow {
  const { range, resolution } = fermiWindowOf(model, times?.at(-1) ?? 0);
  const shown = (energy: number) => Number((energy / model.units.energy).toPrecision(2));
  return { range: shown(range), resolution: shown(resolution) };
}

function fitOf(band: LorentzianBand, { range, resolution }: FermiWindow, terms: number, energy: number) {
  return fitFermi(band.temperature, { range: range * energy, resolution: resolution * energy }, terms);
}

/** The fewest poles, from `least`, that reach an error; undefined if there are none such. */
function termsFor(
  band: LorentzianBand,
  window: FermiWindow,
  error: number,
  energy: number,
  least = 1,
): number | undefined {
  for (let terms = least; terms <= MOST_FITTED_POLES && error > LEAST_ERROR; terms++) {
    if (fitOf(band, window, terms, energy).error <= error) return terms;
  }
  return undefined;
}

/** A fit's settings with those that it leaves out filled in, and with its poles, so that a later version has the same. */
function completedFit(band: LorentzianBand, settings: Settings, key: string, setting: Setting): Required<Settings> {
  const { method, range, resolution, fitted } = settings;
  const window = range && resolution ? { range, resolution } : windowOf(setting);
  const given = { range: range ?? window.range, resolution: resolution ?? window.resolution };
  const error = Math.max(setting.job.tolerance / 10, 100 * LEAST_ERROR);
  const { terms = termsFor(band, given, error, setting.model.units.energy) ?? MOST_FITTED_POLES } = settings;
  if (terms <= MOST_FITTED_POLES) {
    const { energy } = setting.model.units;
    const to = [Number((band.temperature / energy).toPrecision(12)), given.range, given.resolution];
    const afresh = () =>
      fitOf(band, given, terms, energy).poles.map(({ rate, weight }): [number, number] => [
        rate / energy,
        weight / energy,
      ]);
    const isCurrent = fitted?.poles.length === terms && String(fitted.to) === String(to);
    return { method, terms, ...given, fitted: isCurrent ? fitted : { to, poles: afresh() } };
  }
  throw new InputError(`${key}.terms`, `got ${terms}, and a fit has ${MOST_FITTED_POLES} at the most`, 'Give fewer');
}

/** The job's `leads`, with each pinned fit completed. */
export function completedLeads(setting: Setting): LeadInput[] | undefined {
  const { leads } = requireOrbitals(setting.model);
  return setting.job.leads?.map((lead, l) => {
    const [{ band }, { expansion }] = [leads[l], lead];
    return band && expansion?.method === 'fit'
      ? { ...lead, expansion: completedFit(band, expansion, `leads.${l}.expansion`, setting) }
      : lead;
  });
}

function bandExponents(band: LorentzianBand, settings: Settings, key: string, setting: Setting): LeadExponents {
  const { method, terms = 0 } = settings;
  if (method === 'pade') return lorentzianExponents(band, padeFermiPoles(band.temperature, terms));
  if (method === 'matsubara') return lorentzianExponents(band, matsubaraFermiPoles(band.temperature, terms), true);
  const { energy } = setting.model.units;
  const { poles } = completedFit(band, settings, key, setting).fitted;
  return lorentzianExponents(
    band,
    poles.map(([rate, weight]) => ({ rate: rate * energy, weight: weight * energy })),
  );
}

/** One for each lead. `setting.job` has every expansion pinned, as a trial's has. */
export function leadExponentsOf(setting: Setting): LeadExponents[] {
  return requireOrbitals(setting.model).leads.map((lead, l) => {
    const { expansion = { method: 'fit' } } = setting.job.leads?.[l] ?? {};
    const own = lead.band
      ? bandExponents(lead.band, expansion, `leads.${l}.expansion`, setting)
      : exponentsOfTerms(lead.given);
    return raisedBy(own, lead.chemicalPotential);
  });
}

/** Warnings of the job's own expansions that miss their leads by much. Throws for one that is singular. */
export function poorLeadWarnings(setting: Setting): string[] {
  return requireOrbitals(setting.model).leads.flatMap(({ band }, l) => {
    const expansion = setting.job.leads?.[l].expansion;
    if (!band || !expansion) return [];
    const key = `leads.${l}.expansion`;
    const { range, resolution } = fermiWindowOf(setting.model, setting.times?.at(-1) ?? 0);
    const error = bandError(
      band,
      bandExponents(band, expansion, key, setting),
      range,
      Math.min(resolution, range / 10),
    );
    if (!(error < SINGULAR)) {
      const problem = 'the width of the band is a Matsubara frequency beyond those kept, so its amplitude is infinite';
      throw new InputError(key, problem, 'Add terms, or use method: pade');
    }
    if (error <= POOR_EXPANSION) return [];
    return `The pinned expansion of leads.${l} misses the Fermi function by ${error.toPrecision(2)}. Add terms, or leave the expansion out to have it converged.`;
  });
}

/** Ever better fits for the leads whose expansion is open; none if there is no such lead. */
export function expansionAxes(setting: Setting): Axis[] {
  const { job, model } = setting;
  const inputs = completedLeads(setting) ?? [];
  const bands = requireOrbitals(model).leads.map(({ band }, l) => (inputs[l].expansion ? undefined : band));
  if (!bands.some((band) => band)) return [];
  const { energy } = model.units;
  const window = windowOf(setting);
  /** By level: each lead's poles, and the largest error. */
  const levels: { terms: number[]; error: number }[] = [];
  const levelAt = (level: number) => {
    while (levels.length <= level) {
      const last = levels.at(-1);
      const terms = bands.map((band, l) =>
        band ? termsFor(band, window, last ? GAIN * last.error : FIRST_ERROR, energy, last?.terms[l]) : 0,
      );
      if (last && terms.includes(undefined)) return undefined;
      const counts = terms.map((count) => count ?? MOST_FITTED_POLES);
      const errors = bands.map((band, l) => (band ? fitOf(band, window, counts[l], energy).error : 0));
      levels.push({ terms: counts, error: Math.max(...errors) });
    }
    return levels[level];
  };
  return [
    {
      name: 'leads',
      reaches: (level) => levelAt(level) !== undefined,
      errorAtEnd: (level) => levelAt(level)?.error ?? 0,
      refine(coarse, level) {
        const { terms } = levelAt(level) ?? levels[levels.length - 1];
        const leads = inputs.map((lead, l) =>
          bands[l] ? { ...lead, expansion: { method: 'fit' as const, terms: terms[l], ...window } } : lead,
        );
        return { ...coarse, pins: { ...coarse.pins, leads: completedLeads({ ...setting, job: { ...job, leads } }) } };
      },
      likelyLevel() {
        let level = 0;
        while ((levelAt(level)?.error ?? 0) > job.tolerance / 3 && levelAt(level + 1)) level++;
        return level;
      },
    },
  ];
}
