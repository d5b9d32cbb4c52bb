// How fast a backend is on this machine, measured once for each process.
import type { Equation } from '../hierarchy/equation.js';
import { zeros } from '../math/complex-matrix.js';
import type { Backend } from './backend.js';
import { ensureLoaded } from './session.js';
import { timeStage } from './stage-time.js';

/** A stage on so many reals takes `perStage + reals · perReal`, and loading takes `start`. All in seconds. */
export interface Speed {
  start: number;
  perStage: number;
  perReal: number;
}

const SITES = 7;
/** Enough nodes to keep each kind of device busy. */
const NODES = { few: 8, cpu: 2 ** 13, gpu: 2 ** 15 };

const MEASURED = new Map<string, Speed>();

export function secondsAt({ start, perStage, perReal }: Speed, work: { reals: number; applications: number }): number {
  return start + work.applications * (perStage + work.reals * perReal);
}

/** Replaces the loaded equation. `identity` tells apart backends of different speed. */
export async function measureSpeed(backend: Backend, identity: string): Promise<Speed> {
  const known = MEASURED.get(identity);
  if (known) return known;
  const time = async (nodes: number) => {
    const began = performance.now();
    await loadZeros(backend, standardEquation(nodes));
    return { start: (performance.now() - began) / 1000, stage: await timeStage(backend, 0) };
  };
  const nodes = backend.name === 'cpu' ? NODES.cpu : NODES.gpu;
  const [small, large] = [await time(NODES.few), await time(nodes)];
  const perReal = Math.max(large.stage - small.stage, large.stage / 10) / (nodes * SITES ** 2);
  const speed = { start: backend.name === 'cpu' ? 0 : large.start, perStage: small.stage, perReal };
  MEASURED.set(identity, speed);
  return speed;
}

/** The seconds for each of these backends of a stage on so many reals, when all run at once. It disposes of them. */
export async function timeTogether(backends: Backend[], reals: number): Promise<number> {
  const equation = standardEquation(Math.ceil(reals / SITES ** 2));
  try {
    for (const backend of backends) await loadZeros(backend, equation);
    const execute: Backend['execute'] = async (program) =>
      (await Promise.all(backends.map((backend) => backend.execute(program))))[0];
    return (await timeStage({ execute }, 0)) / backends.length;
  } finally {
    for (const backend of backends) await backend.dispose();
  }
}

async function loadZeros(backend: Backend, equation: Equation): Promise<void> {
  await ensureLoaded(backend, equation, { members: 1, probes: [0] });
  await backend.write(0, 0, new Float64Array());
}

/** Shaped like FMO: a dense real H, and one edge for each site, whose source lies further off from site to site. */
function standardEquation(nodes: number): Equation {
  const hamiltonian = zeros(SITES);
  hamiltonian.re.set(hamiltonian.re.map((_, k) => Math.cos((k % SITES) * Math.floor(k / SITES) + 1)));
  const sites = [...Array(SITES).keys()];
  const edgeTerm = new Uint32Array(nodes * SITES).map((_, e) => e % SITES);
  return {
    form: 'density',
    dimension: SITES,
    nodes,
    hamiltonian,
    drives: [],
    dephasing: new Float64Array(SITES ** 2),
    jumps: [],
    damping: new Float64Array(nodes).fill(1),
    operators: sites.map((site) => [{ row: site, column: site, re: 1, im: 0 }]),
    terms: sites.map((operator) => ({ operator, re: 1, im: 0.5, shift: 0 })),
    edgeStart: new Uint32Array(nodes + 1).map((_, node) => node * SITES),
    edgeSource: edgeTerm.map((site, e) => (Math.floor(e / SITES) + 3 ** site) % nodes),
    edgeTerm,
    spectrum: { decay: 1, frequency: SITES },
  };
}
