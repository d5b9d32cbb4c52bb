// Checks of what only WebGPU has. They watch the real API, and stand in for it only to report a lack of memory.
import { createWebGpuBackend } from '../../src/engine/webgpu/backend.js';
import { openSharedDevice } from '../../src/engine/webgpu/shared/device.js';
import { kernelsFor } from '../../src/engine/webgpu/stages/index.js';
import { OracleBackend } from '../support/oracle.js';
import { backendChecks, failureOf, stage } from './checks.js';
import { FAULTS, listen, watched } from './devices.js';
import { errorOn, prepare, scenarioOf } from './scenario.js';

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

  /** The error of one kernel, and whether it takes such an equation at all. */
  onKernel: (gpu, options, spec) =>
    logged(gpu, options, async (backend) => {
      const scenario = scenarioOf(spec);
      const offered = kernelsFor(scenario.equation).some(({ name }) => name === options.kernel);
      return {
        offered,
        error: await errorOn(backend, scenario),
        wrong: await backendChecks.wrongInRange(backend, spec),
      };
    }),

  /** The error of an audited backend on a device where `text` in a shader becomes `replacement`. */
  audited(gpu, spec, text, replacement) {
    const reference = () => new OracleBackend();
    const faulty = watched(gpu, FAULTS.miscompile(text, replacement));
    return logged(faulty, { reference }, (backend) => errorOn(backend, scenarioOf(spec)));
  },

  /** The errors of these equations, run at once on one shared device. */
  async together(gpu, specs) {
    const device = await openSharedDevice({ gpu }, { allowSoftware: true });
    const backends = specs.map(device.backend);
    try {
      const errors = await Promise.all(specs.map((spec, k) => errorOn(backends[k], scenarioOf(spec))));
      return {
        errors,
        wrong: await backendChecks.wrongInRange(backends[0], {}),
        abort: await backendChecks.abort(backends[1]),
      };
    } finally {
      device.close();
    }
  },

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
    const onDevice = FAULTS.littleMemory(bytes, alive);
    const backend = await createWebGpuBackend({ gpu: watched(gpu, onDevice) }, { allowSoftware: true });
    const failure = await failureOf(backend.load(scenarioOf({ nodes: 1000 }).equation, { members: 250, probes: [0] }));
    const leaked = alive.size;
    const error = await errorOn(backend, scenarioOf({}));
    await backend.dispose();
    return { failure, leaked, error };
  },
};
