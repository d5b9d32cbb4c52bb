import arithmeticSource from '../../../shaders/peak-arithmetic.wgsl?raw';
import bandwidthSource from '../../../shaders/peak-bandwidth.wgsl?raw';
import { bestRate, PEAK, type Peaks, peakInput } from '../gpu/peaks.js';
import { Allocator } from './allocator.js';
import { Connection, type DeviceSource, USAGE } from './connection.js';
import { bindGroupOf, Compiler, DEFAULT_WORKGROUP_SIZE, READ, WRITTEN } from './kernels.js';
import { workgroupsFor } from './submission.js';

/** The bandwidth and arithmetic peak of the adapter that a backend would get; undefined when there is none. */
export async function measurePeaks(source: DeviceSource): Promise<Peaks | undefined> {
  const connection = await Connection.open(source, true);
  if (!connection) return undefined;
  const { device } = connection;
  const allocator = new Allocator(connection, 2 * PEAK.arrayBytes);
  try {
    const compiler = new Compiler(connection, DEFAULT_WORKGROUP_SIZE);
    const grid = {
      workgroupSize: DEFAULT_WORKGROUP_SIZE,
      workgroupsPerDimension: device.limits.maxComputeWorkgroupsPerDimension,
    };
    const arrays = [await allocator.filled(peakInput()), await allocator.empty(PEAK.arrayBytes)];
    const factor = await allocator.empty(16, USAGE.uniform | USAGE.copyTo);
    device.queue.writeBuffer(factor, 0, new Float32Array(4).fill(PEAK.factor));

    const rate = async (code: string, threads: number, work: number, constants?: Record<string, number>) => {
      const kernel = await compiler.kernel(code, [READ, WRITTEN], constants);
      const bindings = bindGroupOf(device, kernel, { buffer: factor }, arrays);
      return bestRate(work, async (repeats) => {
        await connection.checked(() => {
          const encoder = device.createCommandEncoder();
          const pass = encoder.beginComputePass();
          pass.setPipeline(kernel.pipeline);
          pass.setBindGroup(0, bindings, [0]);
          for (let k = 0; k < repeats; k++) pass.dispatchWorkgroups(...workgroupsFor(threads, grid));
          pass.end();
          device.queue.submit([encoder.finish()]);
        });
        await connection.settled(device.queue.onSubmittedWorkDone());
        connection.assertAlive();
      });
    };
    const flops = PEAK.threads * PEAK.rounds * PEAK.flopsPerRound;
    return {
      bytesPerSecond: await rate(bandwidthSource, PEAK.arrayBytes / 16, 2 * PEAK.arrayBytes),
      flopsPerSecond: await rate(arithmeticSource, PEAK.threads, flops, { ROUNDS: PEAK.rounds }),
    };
  } finally {
    allocator.release();
    connection.close();
  }
}
