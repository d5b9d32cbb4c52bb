// What the model needs of the package's insides, in one bundle.
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { run } from '../../src/node/index.js';

export { default as entryPoint } from '../../shaders/stage-alone.wgsl?raw';
export { costOf } from '../../src/benchmark/cost.js';
export { Allocator } from '../../src/engine/webgpu/allocator.js';
export { uploadGraph } from '../../src/engine/webgpu/buffers.js';
export { Connection, USAGE } from '../../src/engine/webgpu/connection.js';
export { kernelsFor } from '../../src/engine/webgpu/stages/index.js';
export { stateSize } from '../../src/hierarchy/blocks.js';
export { nodePlatform } from '../../src/node/platform.js';

/** The first equation that a job hands to a backend. */
export async function firstEquationOf(job) {
  const { load } = WasmBackend.prototype;
  const found = [];
  WasmBackend.prototype.load = async (equation) => {
    found.push(equation);
    throw new Error('The equation is all that was wanted.');
  };
  try {
    await run(job, { backend: 'cpu', threads: 1 });
  } catch (error) {
    if (found.length === 0) throw error;
  } finally {
    WasmBackend.prototype.load = load;
  }
  return found[0];
}
