import type { Backend } from '../engine/backend.js';
import { REGISTERS } from '../engine/backend.js';
import type { BackendPool } from '../engine/backend-pool.js';
import { describeBytes, usesHostMemory } from '../engine/footprint.js';
import { estimateApplications } from '../engine/stepper/choose.js';
import { TooLargeError } from '../errors.js';
import { type BlockEquation, stateSize } from '../hierarchy/blocks.js';
import type { Setup } from './setup.js';
import { backendFor } from './sizing.js';
import type { BlockDemands } from './task.js';

/** The edge tables, once on the host and once on the backend. */
const BYTES_PER_EDGE = 32;

export function backendForBlocks(
  setup: Setup,
  equation: BlockEquation,
  { members = 1, span = setup.times?.at(-1) ?? 0, doublePrecision }: BlockDemands,
  pool: BackendPool,
): Promise<Backend> {
  const { nodes, spectrum, edgeSource } = equation;
  const size = {
    ados: nodes,
    nodes,
    edgesPerNode: edgeSource.length / nodes,
    realsPerNode: (members * stateSize(equation)) / nodes,
    thinned: false,
    applications: estimateApplications(spectrum, span, setup.job.time?.step),
  };
  return backendFor({ ...setup, hierarchy: { doublePrecision, ...setup.hierarchy, members, span } }, size, pool);
}

export function guardBlocks(
  { job, environment }: Setup,
  equation: BlockEquation,
  members: number,
  backend: Backend,
): void {
  const budget = job.budget?.memory_gb;
  const memory = budget ? budget * 1e9 : environment.platform.memory;
  const registers = REGISTERS * members * stateSize(equation) * (backend.precision === 'double' ? 8 : 4);
  // Of a GPU's registers, the host holds a copy of one.
  const bytes =
    registers / (budget || usesHostMemory(backend) ? 1 : REGISTERS) + BYTES_PER_EDGE * equation.edgeSource.length;
  if (bytes <= memory) return;
  throw new TooLargeError(
    'hierarchy.depth',
    `the hierarchy needs ${describeBytes(bytes)}, more than the ${describeBytes(memory)} ${budget ? 'of budget.memory_gb' : 'that this machine can spare'}`,
    'Lower the depth, or thin the hierarchy',
  );
}
