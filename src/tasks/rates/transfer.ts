import { reorganizationOf } from '../../bath/scales.js';
import { InputError } from '../../errors.js';
import { complex } from '../../math/complex.js';
import { type ComplexMatrix, entriesOf, isDiagonal, realDiagonalOf } from '../../math/complex-matrix.js';
import type { CoupledBath, Model } from '../../model/model.js';
import { withoutCommonBath } from '../../run/common-bath.js';
import type { TaskSetting } from '../../run/task.js';
import type { Transfer } from './golden-rule.js';
import type { RatesSpec } from './schema.js';

const DEFAULT_ORDER = 10;

/** How many terms the job asks for. */
export function termCount({ order, method }: RatesSpec): number {
  if (order !== undefined && order % 2 !== 0) {
    throw new InputError('task.order', `${order} is odd, and odd orders vanish for two sites`, 'Give an even order');
  }
  if (method === 'hierarchy') return (order ?? DEFAULT_ORDER) / 2;
  if ((order ?? 2) === 2) return 1;
  throw new InputError('task.order', `it is ${order}, but the golden rule is of order 2`, 'Leave out order or method');
}

/** The two sites and their baths. Refuses a model in which anything but the hopping moves population. */
export function transferOf({ hamiltonian, baths, channels }: Model): Transfer {
  const instead = 'or use the gme task with projector: populations';
  if (hamiltonian.size !== 2) {
    throw new InputError('system', `rates needs two sites, and there are ${hamiltonian.size}`, `Give two, ${instead}`);
  }
  const { re, im } = hamiltonian;
  if (im[0] !== 0 || im[3] !== 0) {
    throw new InputError(
      'system.hamiltonian',
      'it has loss, which leaves no equilibrium',
      `Remove the loss, ${instead}`,
    );
  }
  const hoppingSquared = re[1] ** 2 + im[1] ** 2;
  if (hoppingSquared === 0)
    throw new InputError('system', 'the sites are not coupled', 'Give H an off-diagonal element');
  const requireDiagonal = (key: string, operators: ComplexMatrix[]) => {
    if (operators.every(isDiagonal)) return;
    const problem = 'it is not diagonal, but rates expands in the hopping as the only path between the sites';
    throw new InputError(key, problem, `Make it diagonal, ${instead}`);
  };

  const dephasing = complex(0);
  for (const [k, { operator, rate }] of channels.entries()) {
    requireDiagonal(`lindblad.${k}.operator`, [operator]);
    dephasing.re += (rate * ((operator.re[0] - operator.re[3]) ** 2 + (operator.im[0] - operator.im[3]) ** 2)) / 2;
    dephasing.im += rate * (operator.re[0] * operator.im[3] - operator.im[0] * operator.re[3]);
  }
  let gap = re[0] - re[3];
  let reorganization = 0;
  const strengths = baths.map((bath, k) => {
    requireDiagonal(`baths.${k}.coupling`, bath.couplings);
    const lambda = reorganizationOf(bath);
    let strength = 0;
    for (const [first, second] of bath.couplings.map(realDiagonalOf)) {
      gap -= lambda * (first ** 2 - second ** 2);
      strength += (first - second) ** 2;
    }
    reorganization += lambda * strength;
    return { bath, strength };
  });
  // Given exponents may be classical noise, which dephases without any reorganization.
  const hasNoise = strengths.some(({ bath, strength }) => bath.given && strength > 0);
  if (reorganization === 0 && dephasing.re === 0 && !hasNoise) {
    throw new InputError(
      'baths',
      'no bath tells the two sites apart, so there is no rate',
      'Add one with coupling: sites',
    );
  }
  const frequency = 2 * Math.sqrt(hoppingSquared) + Math.abs(gap) + Math.abs(reorganization) + dephasing.re;
  return { hoppingSquared, gap, baths: strengths, reorganization, dephasing, frequency };
}

/** Without the sum of the site baths, unless the truncation tells one site's bath from the other's. */
export function reducedBaths({ job: { hierarchy }, model: { baths } }: TaskSetting<RatesSpec>): CoupledBath[] {
  if (hierarchy?.caps || hierarchy?.importance || (hierarchy?.max_excited_baths === 1 && baths.length === 1))
    return baths;
  return baths.map(withoutCommonBath);
}

/** The site, from 0, on which the populations start. */
export function startingSite({ job, model }: TaskSetting<RatesSpec>): number {
  if (!model.initial) return 0;
  if (job.initial?.bath === 'thermal') {
    throw new InputError(
      'initial.bath',
      'it is thermal, but the kinetic expansion starts from a relaxed bath',
      'Use relaxed',
    );
  }
  const [first, ...others] = entriesOf(model.initial.density);
  if (others.length === 0 && first?.row === first?.column && first?.re === 1 && first.im === 0) return first.row;
  throw new InputError('initial', 'the kinetic expansion starts from one occupied site', 'Give site: 1 or site: 2');
}
