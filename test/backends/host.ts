// The side of the tests that runs where the backends are: in a child process of Node, or in Chromium.

import { BackendPool } from '../../src/engine/backend-pool.js';
import { WORTH } from '../../src/engine/request.js';
import { environmentOf } from '../../src/library/environment.js';
import { runJob } from '../../src/run/run.js';
import { backendChecks, failureOf } from './checks.js';
import { FAULTS, HARDWARE, listen, posing, watched } from './devices.js';
import { webGpuChecks } from './webgpu-checks.js';

export function hostOn(platform) {
  const pools = new Map();
  const gpu = () => platform.gpu({ software: true });
  return {
    async check(backend, name, ...values) {
      if (!pools.has(backend)) pools.set(backend, new BackendPool({ platform, backend }));
      return backendChecks[name](await pools.get(backend).choose({}), ...values);
    },
    checkWebGpu: async (name, ...values) => webGpuChecks[name](await gpu(), ...values),
    run: (backend, job) => runJob(job, environmentOf(platform, { backend })),

    /** What `auto` takes for some work, when the adapter describes itself as `info` and the devices have these speeds. */
    async autoChoice(info, work, speeds) {
      const speedOf = speeds && (async ({ name }) => speeds[name]);
      const pool = new BackendPool({ platform: { ...platform, gpu: async () => posing(await gpu(), info) }, speedOf });
      const { name, device } = await pool.choose(work);
      await pool.dispose();
      return { device: name === 'cpu' ? name : device, speed: pool.speed };
    },
    /** Runs a job on a device that silently miscompiles: `text` in a shader becomes `replacement`. */
    runMiscompiled(job, text, replacement) {
      const faulty = { ...platform, gpu: async () => watched(await gpu(), FAULTS.miscompile(text, replacement)) };
      return failureOf(runJob(job, environmentOf(faulty, { backend: 'webgpu' })));
    },
    /** Runs a job under `auto` with a faulty GPU, which the speeds speak for. */
    async runWithFault(job, fault, ...values) {
      const faulty = async () => posing(await gpu(), HARDWARE, FAULTS[fault](...values));
      const speedOf = async ({ name }) => ({ start: 0, perStage: name === 'cpu' ? 1 : 0, perReal: 0 });
      return forAnySize(() => runJob(job, { ...environmentOf({ ...platform, gpu: faulty }, { threads: 1 }), speedOf }));
    },
    /** Runs a sweep or ensemble on what poses as hardware. `secondsTogether` stands in for a stage's measured time. */
    async runTogether(job, { backend, secondsTogether, stopAt = 2, fault = ['none'] }) {
      const seen = { rows: 0, fractions: [] };
      const onPass = (pass) => listen(pass, 'dispatchWorkgroups', (_, __, y) => (seen.rows = Math.max(seen.rows, y)));
      const onDevice = (device) => {
        FAULTS[fault[0]](...fault.slice(1))(device);
        listen(device, 'createCommandEncoder', (encoder) => listen(encoder, 'beginComputePass', onPass));
      };
      const stop = new AbortController();
      const onProgress = ({ fraction }) => seen.fractions.push(fraction) && fraction >= stopAt && stop.abort();
      const environment = {
        ...environmentOf(
          { ...platform, gpu: async () => posing(await gpu(), HARDWARE, onDevice) },
          { backend, onProgress, signal: stop.signal },
        ),
        speedOf: async () => ({ start: 0, perStage: 1, perReal: 0 }),
        timeTogether: async () => secondsTogether,
      };
      const result = await forAnySize(() => runJob(job, environment)).catch(({ name }) => ({ name }));
      return { result, ...seen };
    },
    runWithLoss: (backend, job) => runWithLoss(platform, backend, job),
    async dispose() {
      for (const pool of pools.values()) await pool.dispose();
    },
  };
}

/** Has `auto` look for a GPU however small the job. */
async function forAnySize(run) {
  const { looking } = WORTH;
  WORTH.looking = 0;
  try {
    return await run();
  } finally {
    WORTH.looking = looking;
  }
}

/** Runs a job whose state is backed up after its first block of steps, and takes the GPU away during its third. */
async function runWithLoss(platform, backend, job) {
  let blocks = 0;
  let lost = false;
  const once = (lose) => () => {
    if (blocks < 2 || lost) return;
    lost = true;
    queueMicrotask(lose);
  };
  const onDevice = (device) =>
    listen(
      device.queue,
      'submit',
      once(() => device.destroy()),
    );
  const gpu = async (options) => watched(await platform.gpu(options), onDevice);
  const { OffscreenCanvas } = globalThis;
  if (backend === 'webgl') {
    globalThis.OffscreenCanvas = class extends OffscreenCanvas {
      getContext(...values) {
        const gl = super.getContext(...values);
        listen(
          gl,
          'flush',
          once(() => gl.getExtension('WEBGL_lose_context').loseContext()),
        );
        return gl;
      }
    };
  }
  // Backups are some seconds apart, so the clock jumps.
  const now = performance.now.bind(performance);
  performance.now = () => now() + (blocks > 0 ? 60_000 : 0);
  const onProgress = ({ fraction }) => {
    if (fraction > 0) blocks++;
  };
  try {
    return await runJob(job, environmentOf({ ...platform, gpu }, { backend, onProgress }));
  } finally {
    performance.now = now;
    globalThis.OffscreenCanvas = OffscreenCanvas;
  }
}
