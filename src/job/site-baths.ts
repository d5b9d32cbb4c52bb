// `coupling: sites` with a λ for each site, or with correlations, as independent baths on diagonal operators.
import { reorganizationOf } from '../bath/scales.js';
import type { Bath } from '../bath/types.js';
import { InputError } from '../errors.js';
import { type ComplexMatrix, type MatrixEntry, siteProjectors, sparseMatrix, zeros } from '../math/complex-matrix.js';
import { hermitianEigen } from '../math/hermitian-eigen.js';
import { distanceBetween } from '../model/lattice.js';
import type { CoupledBath, SystemModel } from '../model/model.js';
import { refuseBeside } from './choices.js';
import { siteWeightsOf } from './lists.js';
import { hermitianOf } from './matrices.js';
import type { Job } from './schema/job.js';

type BathInput = Job['baths'][number];

/** An eigenvalue of a correlation matrix that is this small is rounding. */
const ROUNDING = 1e-10;
const NEGLIGIBLE_WEIGHT = 1e-14;
/** Correlated baths have N² weights, found by diagonalising an N × N matrix. */
const MOST_CORRELATED_SITES = 200;

/**
 * The noise on the sites has ⟨B_m(t) B_n(0)⟩ = a_m R_mn a_n C(t), where a_m² = λ_m/λ. With R = Σ_k w_k w_kᵀ, that is an
 * independent bath on each Q_k = Σ_m a_m w_km |m⟩⟨m|.
 */
export function siteBathsOf(bath: BathInput, key: string, given: Bath, system: SystemModel): CoupledBath {
  const { size } = system.hamiltonian;
  const { noise, scales } = scaledToSites(bath, `${key}.reorganizations`, given, system);
  const correlation = correlationOf(bath, key, system);
  if (!scales && !correlation) return { ...noise, couplings: siteProjectors(size), equalOnSites: true };
  const weights = correlation
    ? factorsOf(correlation, `${key}.${bath.correlation ? 'correlation' : 'correlation_length'}`)
    : Array.from({ length: size }, (_, site) => [[site, 1]]);
  const strengthOf = (row: MatrixEntry[]) => Math.max(...row.map(({ re }) => Math.abs(re)));
  const entries = weights
    .map((row) => row.map(([site, weight]) => ({ row: site, column: site, re: weight * (scales?.[site] ?? 1), im: 0 })))
    .map((row) => row.filter(({ re }) => re !== 0))
    .filter((row) => row.length > 0)
    .sort((a, b) => strengthOf(b) - strengthOf(a));
  return { ...noise, couplings: entries.map((row) => sparseMatrix(size, row)) };
}

/** The bath with the largest λ of any site, and each site's a_m, unless they are all 1. */
function scaledToSites({ reorganizations }: BathInput, key: string, bath: Bath, { hamiltonian, units }: SystemModel) {
  if (!reorganizations) return { noise: bath };
  const own = reorganizationOf(bath) / units.energy;
  if (bath.given || own === 0) {
    const problem = bath.given
      ? 'exponents cannot be scaled to them'
      : 'the spectral density is 0, and cannot be scaled';
    throw new InputError(key, problem, 'Give a spectral_density with a reorganization energy above 0');
  }
  const wanted = siteWeightsOf(reorganizations, key, hamiltonian.size);
  const largest = Math.max(...wanted);
  const densities = bath.densities.map((term) =>
    term.type === 'table'
      ? { ...term, density: term.density.map((value) => (value * largest) / own) }
      : { ...term, reorganization: (term.reorganization * largest) / own },
  );
  const areEqual = wanted.every((value) => value === largest);
  return {
    noise: { ...bath, densities },
    scales: areEqual ? undefined : wanted.map((value) => Math.sqrt(value / largest)),
  };
}

function correlationOf(bath: BathInput, key: string, system: SystemModel): ComplexMatrix | undefined {
  const { correlation, correlation_length: length } = bath;
  if (!correlation && !length) return undefined;
  const { size } = system.hamiltonian;
  const where = `${key}.${correlation ? 'correlation' : 'correlation_length'}`;
  if (size > MOST_CORRELATED_SITES) {
    const problem = `there are ${size} sites, and the limit for correlated baths is ${MOST_CORRELATED_SITES}`;
    throw new InputError(where, problem, 'Use fewer sites, or independent baths');
  }
  if (correlation) {
    refuseBeside(bath, ['correlation_length'], 'correlation', key);
    return checkedCoefficients(hermitianOf(correlation, where, size), where);
  }
  if (!system.positions) {
    const remedy = 'Give system.positions, or the spacing of the ring or lattice';
    throw new InputError(where, 'the distances between the sites are not known', remedy);
  }
  const matrix = zeros(size);
  for (let k = 0; k < size * size; k++) {
    matrix.re[k] = Math.exp(-distanceBetween(system, Math.floor(k / size), k % size) / (length ?? 1));
  }
  return matrix;
}

function checkedCoefficients(matrix: ComplexMatrix, key: string): ComplexMatrix {
  const { size, re, im } = matrix;
  if (im.some((value) => value !== 0)) throw new InputError(key, 'it is complex', 'Give real coefficients');
  for (let site = 0; site < size; site++) {
    if (Math.abs(re[site * (size + 1)] - 1) <= ROUNDING) continue;
    const problem = `element (${site + 1}, ${site + 1}) is ${re[site * (size + 1)]}, but a site's correlation with itself is 1`;
    throw new InputError(key, problem, 'Give correlation coefficients here, and the strengths as reorganizations');
  }
  return matrix;
}

/**
 * The w_k, as pairs [site, weight]. They are the rows of √R, each of which stays close to one site. A singular R needs
 * fewer baths, and then they are its eigenvectors.
 */
function factorsOf(correlation: ComplexMatrix, key: string): number[][][] {
  const { size } = correlation;
  const { values, vectors } = hermitianEigen(correlation);
  if (values[0] < -ROUNDING * size) {
    const problem = `no noise has these correlations: their matrix has the negative eigenvalue ${values[0].toPrecision(3)}`;
    throw new InputError(key, problem, 'Weaken them, or give more digits if they were rounded');
  }
  const sites = [...values.keys()];
  const kept = sites.filter((k) => values[k] > ROUNDING * size);
  const scaledVector = (site: number, k: number) => vectors.re[site * size + k] * Math.sqrt(values[k]);
  const weightAt = (site: number, k: number) =>
    kept.length < size
      ? scaledVector(site, k)
      : sites.reduce((sum, l) => sum + scaledVector(site, l) * vectors.re[k * size + l], 0);
  return kept.map((k) =>
    sites.map((site) => [site, weightAt(site, k)]).filter(([, w]) => Math.abs(w) > NEGLIGIBLE_WEIGHT),
  );
}
