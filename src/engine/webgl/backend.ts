import { InputError } from '../../errors.js';
import type { AnyEquation } from '../../hierarchy/blocks.js';
import type { Equation } from '../../hierarchy/equation.js';
import type { Backend } from '../backend.js';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import type { Candidate, Driver } from '../gpu/driver.js';
import { tablesOf } from '../gpu/tables.js';
import { Context } from './context.js';
import { Compiler } from './programs.js';
import { WebGlResident } from './resident.js';

/** For browsers without WebGPU, in a page or a worker. Undefined when there is no suitable WebGL2 context. */
export async function createWebGlBackend(options: GpuOptions): Promise<Backend | undefined> {
  const driver = await openDriver(options);
  return driver && new GpuBackend('webgl', driver, () => openDriver(options), options);
}

async function openDriver({ allowSoftware }: GpuOptions): Promise<Driver | undefined> {
  const context = await Context.open(allowSoftware);
  if (!context) return undefined;
  const compiler = new Compiler(context);
  const candidate: Candidate = {
    name: 'element',
    identify: (equation) => JSON.stringify(tablesOf(dense(equation)).variant),
    load: async (equation, batch) => new WebGlResident(context, compiler, dense(equation), batch),
  };
  return {
    description: context.description,
    loss: () => context.loss,
    candidates: (offered) => dense(offered) && [candidate],
    close: () => context.close(),
  };
}

function dense(equation: AnyEquation): Equation {
  if (equation.form !== 'blocks') return equation;
  throw new InputError(
    'backend',
    'webgl runs only hierarchies of whole matrices, and this job stores parts of them (as large systems, third-order spectra and leads do)',
    'Use the webgpu or the cpu backend',
  );
}
