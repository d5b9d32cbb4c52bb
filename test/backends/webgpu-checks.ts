// Checks of what only WebGPU has. They watch the real API, and stand in for it only to report a lack of memory.
import { createWebGpuBackend } from '../../src/engine/webgpu/backend.js';
import { failureOf, stage } from './checks.js';
import { errorOn, prepare, scenarioOf } from './scenario.js';

/** An entry point that shows `onDevice` every device it hands out. */
export function watched(gpu, onDevice) {
  return {
    async requestAdapter(options) {
      const adapter = await gpu.requestAdapter(options);
      const requestDevice = async (descriptor) => {
        const device = await adapter.requestDevice(descriptor);
        onDevice(device, adapter);
        return device;
      };
      return { info: adapter.info, limits: adapter.limits, requestDevice };
    },
  };
}

/** Calls `listener(result, ...arguments)` after every call of a method. */
export function listen(object, method, listener) {
  const original = object[method].bind(object);
  object[method] = (...values) => {
    const result = original(...values);
    listener(result, ...values);
    return result;
  };
}

/** Runs `use` on a backend whose calls are logged. */
async function logged(gpu, options, use) {
  const log = { storageBytes: [], dispatches: [], created: 0, pipelines: 0, mapping: 0, mostMapping: 0 };
  const onBuffer = (buffer) => {
    if (buffer.usage & 0x80) log.storageBytes.push(buffer.size);
    listen(buffer, 'mapAsync', (mapped) => {
      log.mostMapping = Math.max(log.mostMapping, ++log.mapping);
      mapped.then(() => log.mapping--);
    });
  };
  const onPass = (pass) => listen(pass, 'dispatchWorkgroups', (_, x, y) => log.dispatches.push([x, y]));
  const onDevice = (device, adapter) => {
    log.limits = ['maxBufferSize', 'maxStorageBufferBindingSize'].map(
      (name) => device.limits[name] / adapter.limits[name],
    );
    listen(device, 'createBuffer', onBuffer);
    for (const method of ['createBuffer', 'createBindGroup']) listen(device, method, () => log.created++);
    listen(device, 'createComputePipelineAsync', () => log.pipelines++);
    listen(device, 'createCommandEncoder', (encoder) => listen(encoder, 'beginComputePass', onPass));
  };
  const backend = await createWebGpuBackend({ gpu: watched(gpu, onDevice) }, { allowSoftware: true, ...options });
  try {
    return await use(backend, log);
  } finally {
    await backend.dispose();
  }
}

/** Checks that take an entry point. */
export const webGpuChecks = {
  withOptions: (gpu, options, spec) =>
    logged(gpu, options, async (backend, log) => ({
      error: await errorOn(backend, scenarioOf(spec)),
      largestBinding: Math.max(...log.storageBytes),
      widest: Math.max(...log.dispatches.flat()),
      highest: Math.max(...log.dispatches.map(([, y]) => y)),
    })),

  refusal: (gpu, options, spec) => failureOf(logged(gpu, options, (backend) => prepare(backend, scenarioOf(spec)))),

  stepLoop: (gpu, stages) =>
    logged(gpu, {}, async (backend, log) => {
      const program = Array.from({ length: stages }, (_, k) => stage(k % 2, 1 - (k % 2)));
      await prepare(backend, scenarioOf({}));
      await backend.execute(program.slice(0, 2));
      Object.assign(log, { dispatches: [], created: 0, pipelines: 0 });
      await backend.execute(program);
      const { created, mostMapping, limits } = log;
      const dispatches = log.dispatches.length;
      await prepare(backend, scenarioOf({ nodes: 20, members: 3, seed: 2 }));
      return { dispatches, created, inFlight: mostMapping, recompiled: log.pipelines, limits };
    }),

  /** Two backends at once on a device with the default limits, a third after them, and then the device's end. */
  async hostDevice(gpu) {
    const device = await (await gpu.requestAdapter()).requestDevice();
    const open = () => createWebGpuBackend({ device }, { allowSoftware: true });
    const use = async (seed) => {
      const backend = await open();
      return errorOn(backend, scenarioOf({ seed })).finally(() => backend.dispose());
    };
    const errors = [...(await Promise.all([use(1), use(2)])), await use(3)];
    const backend = await open();
    device.destroy();
    const failures = [];
    for (const _ of [1, 2]) failures.push(await failureOf(prepare(backend, scenarioOf({}))));
    await backend.dispose();
    return { errors, failures };
  },

  /** A device with room for so many bytes. */
  async outOfMemory(gpu, bytes) {
    const alive = new Set();
    const onDevice = (device) => {
      let exceeded = false;
      listen(device, 'createBuffer', (buffer) => {
        listen(buffer, 'destroy', () => alive.delete(buffer));
        exceeded = [...alive.add(buffer)].reduce((total, { size }) => total + size, 0) > bytes;
      });
      const filters = [];
      listen(device, 'pushErrorScope', (_, filter) => filters.push(filter));
      const pop = device.popErrorScope.bind(device);
      device.popErrorScope = () => {
        const report = pop();
        if (filters.pop() !== 'out-of-memory' || !exceeded) return report;
        exceeded = false;
        return Promise.resolve({ message: 'out of memory' });
      };
    };
    const backend = await createWebGpuBackend({ gpu: watched(gpu, onDevice) }, { allowSoftware: true });
    const failure = await failureOf(backend.load(scenarioOf({ nodes: 1000 }).equation, { members: 250, probes: [0] }));
    const leaked = alive.size;
    const error = await errorOn(backend, scenarioOf({}));
    await backend.dispose();
    return { failure, leaked, error };
  },
};
