import type { Backend } from '../backend.js';
import { type Driver, GpuBackend } from '../gpu/backend.js';
import { Context } from './context.js';
import { Compiler } from './programs.js';
import { WebGlResident } from './resident.js';

/** For browsers without WebGPU, in a page or a worker. Undefined when there is no suitable WebGL2 context. */
export async function createWebGlBackend({ allowSoftware }: { allowSoftware: boolean }): Promise<Backend | undefined> {
  const driver = await openDriver(allowSoftware);
  return driver && new GpuBackend('webgl', driver, () => openDriver(allowSoftware));
}

async function openDriver(allowSoftware: boolean): Promise<Driver | undefined> {
  const context = await Context.open(allowSoftware);
  if (!context) return undefined;
  const compiler = new Compiler(context);
  return {
    description: context.description,
    loss: () => context.loss,
    load: async (equation, batch) => new WebGlResident(context, compiler, equation, batch),
    close: () => context.close(),
  };
}
