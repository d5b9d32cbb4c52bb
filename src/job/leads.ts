// A job's `leads`, in engine units.
import type { Lead, LeadTerms } from '../bath/leads/types.js';
import { InputError } from '../errors.js';
import { type Complex, complex, conjugate, magnitude, plus } from '../math/complex.js';
import { identity, rowsOf } from '../math/complex-matrix.js';
import { annihilator } from '../model/fock.js';
import type { CoupledLead } from '../model/model.js';
import { type Units, unitsNamed } from '../model/units.js';
import { givenExponentsOf, temperatureOf } from './baths.js';
import { refuseBeside, requireOneOf } from './choices.js';
import { matrixOf } from './matrices.js';
import type { Job } from './schema/job.js';
import type { LeadInput } from './schema/leads.js';

/** How far, relative to their size, two rates may be from conjugate. */
const RATE_ROUNDING = 1e-9;

export function leadsOf(job: Job, orbitals: number): CoupledLead[] {
  const { energy } = unitsNamed(job.units);
  const shares = biasSharesOf(job);
  return (job.leads ?? []).map((input, l) => {
    const lead = reservoirOf(input, `leads.${l}`, job);
    return {
      ...lead,
      chemicalPotential: lead.chemicalPotential + shares[l] * (job.bias ?? 0) * energy,
      biasShare: shares[l],
      couplings: channelsOf(input.coupling, `leads.${l}.coupling`, orbitals).map(annihilator),
    };
  });
}

function biasSharesOf({ leads = [], bias }: Job): number[] {
  const given = leads.map(({ bias_share }) => bias_share);
  if (given.every((share) => share === undefined) && leads.length === 2) return [0.5, -0.5];
  const missing = given.indexOf(undefined);
  if (bias === undefined || (leads.length > 0 && missing < 0)) return given.map((share = 0) => share);
  if (leads.length === 0) throw new InputError('bias', 'there are no leads', 'Add leads, or remove it');
  const problem = 'it is missing, so it is not known how much of the bias this lead takes';
  throw new InputError(`leads.${missing}.bias_share`, problem, 'Give every lead its share, such as 0.5, -0.5 or 0');
}

function reservoirOf(lead: LeadInput, key: string, job: Job): Lead {
  requireOneOf(lead, ['hybridization', 'exponents'], key);
  const units = unitsNamed(job.units);
  if (lead.exponents) {
    refuseBeside(lead, ['chemical_potential', 'temperature', 'expansion'], 'exponents', key);
    return { chemicalPotential: 0, given: givenTermsOf(lead.exponents, `${key}.exponents`, units) };
  }
  const { strength = 0, width = 0 } = lead.hybridization ?? {};
  const temperature = temperatureOf(lead, key, job);
  checkExpansion(lead.expansion, `${key}.expansion`, temperature);
  return {
    chemicalPotential: (lead.chemical_potential ?? 0) * units.energy,
    band: { strength: strength * units.energy, width: width * units.energy, temperature },
  };
}

function checkExpansion(expansion: LeadInput['expansion'], key: string, temperature: number): void {
  if (!expansion || expansion.method === 'fit') return;
  refuseBeside(expansion, ['range', 'resolution', 'fitted'], `method: ${expansion.method}`, key);
  if (temperature > 0) return;
  const remedy = 'Use method: fit, or leave the expansion out';
  throw new InputError(`${key}.method`, `${expansion.method} needs a temperature above 0`, remedy);
}

function givenTermsOf(input: NonNullable<LeadInput['exponents']>, key: string, units: Units): LeadTerms {
  const [filling, emptying] = (['plus', 'minus'] as const).map(
    (sign) => givenExponentsOf(input[sign], `${key}.${sign}`, units)?.terms ?? [],
  );
  if (filling.length !== emptying.length) {
    const problem = `plus has ${filling.length} terms and minus has ${emptying.length}`;
    throw new InputError(key, problem, 'Give each term a partner, if need be with the amplitude 0');
  }
  filling.forEach(({ rate }, k) => {
    if (rate.re === 0)
      throw new InputError(
        `${key}.plus.rates`,
        `rate ${k + 1} has the real part 0`,
        'Give a positive one, or make this level an orbital',
      );
    if (magnitude(plus(conjugate(rate), emptying[k].rate, -1)) <= RATE_ROUNDING * magnitude(rate)) return;
    const problem = `rate ${k + 1} is not the complex conjugate of rate ${k + 1} of plus`;
    throw new InputError(
      `${key}.minus.rates`,
      problem,
      'List partners in the same order: ν − iμ in plus, and ν + iμ in minus',
    );
  });
  return { plus: filling, minus: emptying };
}

/** The amplitudes v of each channel. A row of zeros is no channel. */
function channelsOf(coupling: LeadInput['coupling'], key: string, orbitals: number): Complex[][] {
  const { re, im = re.map((row) => row.map(() => 0)) } = partsOf(coupling, key, orbitals);
  if (im.length !== re.length) {
    throw new InputError(key, `re has ${re.length} rows but im has ${im.length}`, 'Give both parts the same shape');
  }
  const odd = [...re, ...im].find((row) => row.length !== orbitals);
  if (odd) {
    const problem = `a row has ${odd.length} amplitudes for ${orbitals} orbitals`;
    throw new InputError(key, problem, 'Give one row for each channel, with one amplitude for each orbital');
  }
  const rows = re.map((row, channel) => row.map((value, k) => complex(value, im[channel][k])));
  return rows.filter((row) => row.some((amplitude) => magnitude(amplitude) > 0));
}

function partsOf(coupling: LeadInput['coupling'], key: string, orbitals: number): { re: number[][]; im?: number[][] } {
  if (Array.isArray(coupling)) return { re: coupling };
  if (typeof coupling === 'object' && 're' in coupling) return coupling;
  const { re, im } = coupling === 'orbitals' ? identity(orbitals) : matrixOf(coupling, key, orbitals);
  return { re: rowsOf(re, orbitals), im: rowsOf(im, orbitals) };
}
