import type { Backend } from '../backend.js';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import type { Driver } from '../gpu/driver.js';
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
  return {
    description: context.description,
    loss: () => context.loss,
    load: async (equation, batch) => new WebGlResident(context, compiler, equation, batch),
    close: () => context.close(),
  };
}
