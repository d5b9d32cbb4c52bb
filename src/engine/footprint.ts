import { type Backend, REGISTERS } from './backend.js';
import { namesSoftware } from './gpu/adapter-name.js';

/** All that WebAssembly can address, less the module's own tables. */
export const WASM_BYTES = 2 ** 32 - 2 ** 20;

export interface HierarchySize {
  /** Every ADO of the tree. */
  ados: number;
  /** Those that are stored: fewer with a symmetry. */
  nodes: number;
  edgesPerNode: number;
  /** Reals in a node, times the members of the batch. */
  realsPerNode: number;
  /** What the task itself holds of each node, in double precision. */
  hostRealsPerNode?: number;
}

/** Bytes on the backend: its registers and tables. */
export function backendBytes({ nodes, edgesPerNode, realsPerNode }: HierarchySize, bytesPerReal: number): number {
  const register = nodes * realsPerNode * bytesPerReal;
  const bytes = REGISTERS * register + nodes * (8 * edgesPerNode + 12);
  return bytes + (bytesPerReal === 8 ? haloShare(bytes / WASM_BYTES) * register : 0);
}

/**
 * Past one WebAssembly memory, each piece also holds copies of its neighbours in the others. This is their size in states:
 * an upper fit to hierarchies of 7 to 60 sites that filled 1.5 to 20 memories.
 */
function haloShare(memories: number): number {
  return memories > 1 ? 0.8 * Math.log2(memories) : 0;
}

/** Bytes in all: the backend's, and the host's tree and tables, with its copy of a GPU's state. */
export function totalBytes(size: HierarchySize, bytesPerReal: number): number {
  return (
    backendBytes(size, bytesPerReal) +
    (bytesPerReal === 4 ? 4 * size.nodes * size.realsPerNode : 0) +
    size.ados * (9 * size.edgesPerNode + 14) +
    size.nodes * (8 * (size.edgesPerNode + (size.hostRealsPerNode ?? 0)) + 9)
  );
}

/** Whether a backend's registers lie in the host's memory. A hardware GPU has its own, and says when that runs out. */
export function usesHostMemory({ name, device }: Pick<Backend, 'name' | 'device'>): boolean {
  return name === 'cpu' || namesSoftware(device);
}

/** The part of `totalBytes` that the host must find. */
export function hostBytes(size: HierarchySize, backend: Pick<Backend, 'name' | 'device' | 'precision'>): number {
  const bytesPerReal = backend.precision === 'double' ? 8 : 4;
  return totalBytes(size, bytesPerReal) - (usesHostMemory(backend) ? 0 : backendBytes(size, bytesPerReal));
}

export function describeBytes(bytes: number): string {
  const [unit, size] = bytes >= 1e9 ? ['GB', 1e9] : bytes >= 1e6 ? ['MB', 1e6] : ['kB', 1e3];
  const amount = Number((bytes / size).toPrecision(3));
  return `${amount < 1e6 ? amount : amount.toExponential(1)} ${unit}`;
}
