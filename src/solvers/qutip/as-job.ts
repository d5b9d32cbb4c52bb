// Cut at a depth, a bosonic hierarchy gives a ρ that depends on C(t) alone, and not on how it is split into exponents.
// So the usual problem runs as a job, on Hermitian ADOs and with the fewest indices.
import type { Job } from '../../job/schema/job.js';
import { complex, conjugate, magnitude, plus, times } from '../../math/complex.js';
import { addScaled, adjoint, type ComplexMatrix, rowSumNorm, rowsOf } from '../../math/complex-matrix.js';
import type { Environment } from '../../run/options.js';
import type { ComplexArray, Result } from '../../run/result.js';
import { solve } from '../../run/solve.js';
import { lindbladFormOf } from './lindblad-form.js';
import { type Exponent, entriesFrom, matrixFrom, type QutipAnswer, type QutipProblem } from './problem.js';

type Boson = Exponent & { type: 'boson' };

const ROUNDING = 1e-13;

const isHermitian = (matrix: ComplexMatrix) =>
  rowSumNorm(addScaled(matrix, adjoint(matrix), -1)) <= ROUNDING * rowSumNorm(matrix);

const listed = ({ size, re, im }: ComplexMatrix) => ({ re: rowsOf(re, size), im: rowsOf(im, size) });

/** Whether the exponents of this part of C(t) add up to a real function. */
function isReal(exponents: Boson[], part: 'real' | 'imaginary'): boolean {
  const size = Math.max(...exponents.map((exponent) => magnitude(exponent[part])));
  const sumAt = (rate: Boson['rate']) =>
    exponents
      .filter((other) => magnitude(plus(other.rate, rate, -1)) <= ROUNDING * magnitude(rate))
      .reduce((sum, other) => plus(sum, other[part]), complex(0));
  return exponents.every(
    ({ rate }) => magnitude(plus(sumAt(rate), conjugate(sumAt(conjugate(rate))), -1)) <= ROUNDING * size,
  );
}

/** One bath for each operator. Undefined for exponents that a job cannot state. */
function bathsOf({ size, operators, exponents, depth = Infinity }: QutipProblem): Job['baths'] | undefined {
  const bosons = exponents.filter((exponent) => exponent.type === 'boson');
  if (bosons.length < exponents.length) return undefined;
  if (bosons.some(({ rate, levels }) => rate.re < 0 || (levels !== undefined && levels <= depth))) return undefined;
  const baths: Job['baths'] = [];
  for (const [index, pairs] of operators.entries()) {
    const coupling = matrixFrom(pairs, size);
    const own = bosons.filter(({ operator }) => operator === index);
    if (!isHermitian(coupling) || !isReal(own, 'real') || !isReal(own, 'imaginary')) return undefined;
    const amplitudes = own.map(({ real, imaginary }) => plus(real, times(imaginary, complex(0, 1))));
    const parts = (values: Boson['rate'][]) => ({ re: values.map(({ re }) => re), im: values.map(({ im }) => im) });
    const given = { amplitudes: parts(amplitudes), rates: parts(own.map(({ rate }) => rate)) };
    baths.push({ coupling: listed(coupling), exponents: given });
  }
  return baths;
}

/** The problem without its drives, as a prepared job; undefined if no job can state it. */
export function jobFor(problem: QutipProblem): Job | undefined {
  const { size, generator, depth, start, times, tolerance } = problem;
  const baths = bathsOf(problem);
  if (!baths || size < 2 || (start && start.length > 2 * size * size)) return undefined;
  const local =
    'hamiltonian' in generator
      ? { hamiltonian: matrixFrom(generator.hamiltonian, size), channels: [] }
      : lindbladFormOf(entriesFrom(generator, size), size);
  if (!local || !isHermitian(local.hamiltonian)) return undefined;
  return {
    units: 'natural',
    system: { hamiltonian: listed(local.hamiltonian) },
    baths,
    lindblad: local.channels.map(({ operator, rate }) => ({ operator: listed(operator), rate })),
    tolerance,
    ...(depth !== undefined && { hierarchy: { depth } }),
    ...(start && { initial: { density: listed(matrixFrom(start, size)), bath: 'thermal' } }),
    ...(times && { time: { points: Array.from(times) } }),
    task: { type: times ? 'dynamics' : 'steady-state' },
  };
}

export async function answerFromJob(job: Job, environment: Environment): Promise<QutipAnswer> {
  const { rho, warnings, run } = (await solve(job, environment)) as Result<{ rho: ComplexArray<number[][]> }>;
  const pairs: number[] = [];
  const add = (re: unknown[], im: unknown[]) => {
    for (let k = 0; k < re.length; k++) {
      if (typeof re[k] === 'number') pairs.push(re[k] as number, im[k] as number);
      else add(re[k] as unknown[], im[k] as unknown[]);
    }
  };
  add(rho.re, rho.im);
  return { rho: new Float64Array(pairs), depth: run.depth ?? 0, warnings, run };
}
