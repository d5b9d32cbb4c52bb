import { isTree, type Tree, valueAt } from '../../job/paths.js';
import type { UnitNames } from '../../model/units.js';
import { unitLabels } from '../../output/view.js';

/** A number in a job that the form offers. */
export interface Parameter {
  key: string;
  label: string;
  unit: string;
  /** What leaving it out means. Without this it is offered only where the job has it. */
  otherwise?: string;
}

const MOST_DENSITIES = 3;

function labelsOf({ units }: Tree): ReturnType<typeof unitLabels> & { temperature: string } {
  const named = isTree(units) && typeof units.energy === 'string' && typeof units.time === 'string';
  const labels = unitLabels(named ? (units as UnitNames) : 'natural');
  return { ...labels, temperature: named ? 'K' : labels.energy };
}

/** The key of each term of each bath's density. */
function densityKeys({ baths }: Tree): string[] {
  return (Array.isArray(baths) ? baths.slice(0, MOST_DENSITIES) : []).flatMap((bath, b) => {
    const terms = valueAt(bath, 'spectral_density');
    const key = `baths.${b}.spectral_density`;
    return Array.isArray(terms) ? terms.slice(0, MOST_DENSITIES).map((_, k) => `${key}.${k}`) : key;
  });
}

/** The common parameters of a job, which need not be valid. */
export function parametersOf(job: Tree): Parameter[] {
  const { energy, time, temperature } = labelsOf(job);
  const densities = densityKeys(job).slice(0, MOST_DENSITIES);
  const task = valueAt(job, 'task.type');
  const hasHierarchy = task !== 'redfield' && task !== 'jumps';
  const hasPoints = valueAt(job, 'time.points') !== undefined;
  const optional = (offered: boolean, otherwise: string) => (offered ? otherwise : undefined);
  const subscript = (index: number) => (densities.length > 1 ? '₁₂₃'[index] : '');
  const rows: [key: string, label: string, unit: string, otherwise?: string][] = [
    ['temperature', 'Temperature', temperature],
    ...[0, 1, 2].map((b): [string, string, string] => [`baths.${b}.temperature`, `Bath ${b + 1} at`, temperature]),
    ['system.ring.sites', 'Ring sites', ''],
    ['system.ring.hopping', 'Hopping', energy],
    ['system.lattice.shape.0', 'Sites along x', ''],
    ['system.lattice.shape.1', 'Sites along y', ''],
    ['system.lattice.hopping', 'Hopping', energy],
    ...[0, 1].map((l): [string, string, string] => [`leads.${l}.chemical_potential`, `Lead ${l + 1} at μ`, energy]),
    ['system.spin_boson.bias', 'Bias ε', energy],
    ['system.spin_boson.tunneling', 'Tunneling Δ', energy],
    ...densities.flatMap((key, k): [string, string, string][] => [
      [`${key}.reorganization`, `Reorganization λ${subscript(k)}`, energy],
      [`${key}.cutoff`, `Bath cutoff${subscript(k)}`, energy],
      [`${key}.correlation_time`, `Correlation time${subscript(k)}`, time],
      [`${key}.frequency`, `Mode frequency${subscript(k)}`, energy],
      [`${key}.damping`, `Mode damping${subscript(k)}`, energy],
      [`${key}.exponent`, `Ohmic exponent${subscript(k)}`, ''],
    ]),
    ['bias', 'Bias eV', energy, optional(Array.isArray(job.leads) && job.leads.length === 2, 'none')],
    ['system.orbitals.0.0', 'Energy of orbital 1', energy],
    ['system.orbitals.1.1', 'Energy of orbital 2', energy],
    ...[0, 1].flatMap((l): [string, string, string][] => [
      [`leads.${l}.hybridization.strength`, `Lead ${l + 1} Γ`, energy],
      [`leads.${l}.hybridization.width`, `Lead ${l + 1} width`, energy],
      [`leads.${l}.chemical_potential`, `Lead ${l + 1} μ`, energy],
      [`leads.${l}.temperature`, `Lead ${l + 1} at`, temperature],
    ]),
    ['initial.site', 'Initial site', ''],
    ['initial.exciton', 'Initial exciton', ''],
    ['time.end', 'End time', time, optional(task !== 'steady-state' && task !== 'spectral-function' && !hasPoints, '')],
    ['time.output_step', 'Output step', time, optional(job.time !== undefined && !hasPoints, 'auto')],
    ['task.order', 'Order', '', optional(task === 'rates', '10')],
    ['task.cutoff', 'Memory cutoff', time, optional(task === 'gme', 'none')],
    ['task.extend_to', 'Extend to', time, optional(task === 'gme', 'none')],
    ['task.members', 'Members', '', optional(task === 'jumps', '10000')],
    ['task.seed', 'Seed', '', optional(task === 'jumps', '0')],
    ['disorder.samples', 'Samples', ''],
    ['hierarchy.depth', 'Depth', '', optional(hasHierarchy, 'converge')],
    ['tolerance', 'Tolerance', '', optional(hasHierarchy, '0.001')],
  ];
  return rows
    .map(([key, label, unit, otherwise]) => ({ key, label, unit, otherwise }))
    .filter(({ key, otherwise }) => otherwise !== undefined || valueAt(job, key) !== undefined);
}

/** Whether the job's sweep sets this key, whatever the job itself says. */
export function isSwept({ sweep }: Tree, key: string): boolean {
  if (!isTree(sweep)) return false;
  return Object.entries(sweep).some(([name, axis]) => {
    const keys = valueAt(axis, 'keys') ?? [name];
    return (isTree(keys) ? Object.keys(keys) : [keys].flat()).includes(key);
  });
}
