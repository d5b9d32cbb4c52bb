// A job's `baths`, in engine units.

import { type DensityInput, kindOf } from '../bath/densities/catalogue.js';
import type { Bath, SpectralDensity } from '../bath/types.js';
import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { complex, times } from '../math/complex.js';
import { type ComplexMatrix, hermitianParts, rowSumNorm, scaled, traceOfProduct } from '../math/complex-matrix.js';
import { checkedHermitian } from '../model/hermitian.js';
import type { CoupledBath, SystemModel } from '../model/model.js';
import { type Units, unitsNamed } from '../model/units.js';
import { refuseBeside, requireOneOf } from './choices.js';
import { complexListOf } from './lists.js';
import { matrixOf } from './matrices.js';
import type { Job } from './schema/job.js';
import { siteBathsOf } from './site-baths.js';

type BathInput = Job['baths'][number];

export function bathOf(bath: BathInput, key: string, job: Job, system: SystemModel): CoupledBath {
  const { coupling } = bath;
  const noise = noiseOf(bath, key, job);
  if (coupling === 'sites') return siteBathsOf(bath, key, noise, system);
  refuseBeside(bath, ['reorganizations', 'correlation', 'correlation_length'], 'a coupling other than sites', key);
  const operator = matrixOf(coupling, `${key}.coupling`, system.hamiltonian.size);
  if (bath.rotating_wave) return rotatingBathOf(bath, key, noise, operator);
  const remedy = 'For a coupling A†B + AB†, add rotating_wave: true. For (A + A†)B, fill in both triangles';
  return { ...noise, couplings: [checkedHermitian(operator, `${key}.coupling`, { remedy })] };
}

/** A is split as Q₁ + iQ₂. Its overall phase is free, and is chosen to make Q₁ the larger. */
function rotatingBathOf({ expansion }: BathInput, key: string, noise: Bath, operator: ComplexMatrix): CoupledBath {
  const square = traceOfProduct(operator, operator);
  const phase = -Math.atan2(square.im, square.re) / 2;
  const [coupling, quadrature] = hermitianParts(scaled(operator, Math.cos(phase), Math.sin(phase)));
  // With a Hermitian A, the coupling is A(B + B†).
  if (rowSumNorm(quadrature) <= 1e-14 * rowSumNorm(coupling)) return { ...noise, couplings: [coupling] };
  if (noise.given && (noise.given.terminator !== 0 || (noise.temperature > 0 && noise.temperature < Infinity))) {
    const problem = 'with rotating_wave they are ⟨B(t)B†⟩ of an empty bath, which has no temperature and no terminator';
    throw new InputError(`${key}.exponents`, problem, 'Give this bath temperature: 0, or a spectral_density');
  }
  if (expansion && (expansion.method !== 'fit' || expansion.terminator || (expansion.terms ?? 0) % 2 !== 0)) {
    const problem = 'a rotating_wave bath takes only method: fit, with an even number of terms and no terminator';
    throw new InputError(`${key}.expansion`, problem, 'Change it, or leave it out');
  }
  return { ...noise, rotating: true, couplings: [coupling], quadrature };
}

function noiseOf(bath: BathInput, key: string, job: Job): Bath {
  requireOneOf(bath, ['spectral_density', 'exponents'], key);
  const units = unitsNamed(job.units);
  const temperature = bath.temperature ?? job.temperature;
  if (bath.exponents) {
    refuseBeside(bath, ['expansion'], 'exponents', key);
    const given = givenExponentsOf(bath.exponents, `${key}.exponents`, units);
    return { densities: [], given, temperature: (temperature ?? Infinity) * units.temperature };
  }
  const { spectral_density: terms = [] } = bath;
  return {
    densities: Array.isArray(terms)
      ? terms.flatMap((density, k) => termsOf(density, `${key}.spectral_density.${k}`, units))
      : termsOf(terms, `${key}.spectral_density`, units),
    temperature: temperatureOf(bath, key, job),
  };
}

/** A bath's or a lead's own temperature, or else the job's. */
export function temperatureOf(own: { temperature?: number }, key: string, job: Job): number {
  const temperature = own.temperature ?? job.temperature;
  if (temperature !== undefined) return temperature * unitsNamed(job.units).temperature;
  const unit = job.units === 'natural' ? 'as kT' : 'in kelvin';
  throw new InputError('temperature', `it is missing, and ${key} has none of its own`, `Give it, ${unit}`);
}

export function givenExponentsOf(
  input: NonNullable<BathInput['exponents']>,
  key: string,
  { energy }: Units,
): Bath['given'] {
  const amplitudes = complexListOf(input.amplitudes, `${key}.amplitudes`);
  const rates = complexListOf(input.rates, `${key}.rates`);
  if (amplitudes.length !== rates.length) {
    const problem = `there are ${amplitudes.length} amplitudes and ${rates.length} rates`;
    throw new InputError(key, problem, 'Give one rate for each amplitude');
  }
  if (rates.length > LIMITS.givenExponents) {
    throw new TooLargeError(key, `there are ${rates.length}, and the limit is ${LIMITS.givenExponents}`, 'Give fewer');
  }
  const growing = rates.findIndex(({ re }) => re < 0);
  if (growing >= 0) {
    const problem = `rate ${growing + 1} has the real part ${rates[growing].re}, so its term grows without bound`;
    throw new InputError(`${key}.rates`, problem, 'C(t) is Σ c exp(−νt/ħ): give each ν a positive real part');
  }
  return {
    terms: rates.map((rate, k) => ({
      amplitude: times(amplitudes[k], complex(energy ** 2)),
      rate: times(rate, complex(energy)),
    })),
    terminator: (input.terminator ?? 0) * energy,
  };
}

function termsOf(input: DensityInput, key: string, { energy }: Units): SpectralDensity[] {
  const kind = kindOf(input);
  const keys: Record<string, unknown> = input;
  if (kind.oneOf) requireOneOf(keys, kind.oneOf, key);
  if (keys.points) refuseBeside(keys, ['array', 'columns', 'units', 'quantity'], 'points', key);
  return kind.termsOf(input, energy, key);
}
