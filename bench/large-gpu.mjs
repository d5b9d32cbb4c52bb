// FMO at depth 20 (166 MiB a register) on WebGPU, every element against the CPU backend: in one binding with the adapter's
// limits, and split on a device with the default limit of 128 MiB. It also times the pipelines and the submissions.
// Usage: node bench/large-gpu.mjs [DEPTH]
import { importSource } from '../scripts/bundle.mjs';

const { WasmBackend } = await importSource('src/engine/wasm/backend.ts');
const { createWebGpuBackend } = await importSource('src/engine/webgpu/backend.ts');
const { equationOf, fmoJob } = await importSource('src/benchmark/cases.ts');
const { environmentOf } = await importSource('src/library/environment.ts');
const { Random } = await importSource('src/math/random.ts');
const { largestDifference, largestMagnitude } = await importSource('src/math/vector.ts');
const { nodePlatform } = await importSource('src/node/platform.ts');

const LARGEST_ERROR = 1e-6;

const platform = nodePlatform();
const fmoAt = (depth) => equationOf(fmoJob(depth), environmentOf(platform, {}));
const equation = await fmoAt(Number(process.argv[2] ?? 20));
const random = new Random(1);
const state = new Float64Array(49 * equation.nodes).map(() => random.uniform() - 0.5);
const scale = 1 / (equation.spectrum.decay + equation.spectrum.frequency);
const stage = { op: 'stage', scale, shift: 0.5, base: 0, baseWeight: 0.25 };

/** The last node's record, the magnitude and the whole sum after two stages. */
async function outcomeOn(backend, beforeStages = () => {}) {
  await backend.load(equation, { members: 1, probes: [equation.nodes - 1] });
  await backend.write(0, 0, state);
  beforeStages();
  const { records, magnitudes } = await backend.execute([
    { ...stage, input: 0, output: 1 },
    { ...stage, input: 1, output: 2, sum: { register: 3, keep: 0, input: 1, output: 1 } },
    { op: 'record', register: 3 },
    { op: 'measure', register: 3 },
  ]);
  return [records[0], magnitudes, await backend.read(3, 0)];
}

const cpu = new WasmBackend(platform);
const wanted = await outcomeOn(cpu).finally(() => cpu.dispose());
console.log(`${equation.nodes} ADOs, ${((4 * state.length) / 2 ** 20).toFixed(0)} MiB a register`);

const gpu = await platform.gpu({ software: true });
for (const raised of [true, false]) {
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice(
    raised ? { requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } } : {},
  );
  const backend = await createWebGpuBackend({ device }, { allowSoftware: true });

  const small = await fmoAt(1);
  const began = performance.now();
  await backend.load(small, { members: 1, probes: [0] });
  await backend.execute([
    { ...stage, input: 0, output: 1 },
    { op: 'record', register: 1 },
    { op: 'measure', register: 1 },
  ]);
  const compiling = (performance.now() - began) / 1000;

  const sent = [];
  const got = await outcomeOn(backend, () => {
    const submit = device.queue.submit.bind(device.queue);
    device.queue.submit = (commands) => sent.push(performance.now()) && submit(commands);
  });
  const gaps = sent
    .slice(1)
    .map((time, k) => time - sent[k])
    .sort((a, b) => a - b);
  const error = largestMagnitude(got.map((values, k) => largestDifference(values, wanted[k]))) / wanted[1][0];
  console.log(`${backend.device}, bindings up to ${device.limits.maxStorageBufferBindingSize / 2 ** 20} MiB`);
  console.log(`  pipelines compiled and first run in ${compiling.toFixed(2)} s`);
  console.log(`  ${sent.length} submissions, a median ${gaps[gaps.length >> 1].toFixed(0)} ms apart`);
  console.log(`  largest relative error ${error.toExponential(1)}`);
  if (!(error < LARGEST_ERROR)) process.exitCode = 1;
  await backend.dispose();
  device.destroy();
}
