// Runs a kernel's own shader with every access to a storage buffer logged.

/** By their numbers in a trace. Each entry is 2²⁸ × number + index. */
export const ACCESSES = [
  'input',
  'base',
  'output',
  'sum',
  'matrices',
  'entries',
  'rows',
  'links',
  'store output',
  'store sum',
  'loop',
];
export const WARP = 32;
const TRACE_WORDS = 2 ** 23;
const WORKGROUP_SIZE = 128;
/** As in stage.wgsl. */
const [BASE_IS_OUTPUT, KEEP_SUM] = [2, 2];

// A warp's trace is [slot][lane]. Slot 0 holds each thread's count.
const TRACER = `
@group(1) @binding(0) var<storage, read_write> trace: array<u32>;
@group(1) @binding(1) var<uniform> traceSlots: u32;
var<private> traceStart: u32;
var<private> traceCount: u32;

fn traced(access: u32, index: u32) -> u32 {
  traceCount++;
  if traceCount < traceSlots {
    trace[traceStart + ${WARP} * traceCount] = (access << 28) | index;
  }
  return index;
}`;

function closing(code, at) {
  const [open, close] = code[at] === '[' ? '[]' : '{}';
  for (let depth = 0; ; at++) {
    depth += Number(code[at] === open) - Number(code[at] === close);
    if (depth === 0) return at;
  }
}

function instrument(original, uniformMatrices) {
  let code = original.replace(/\/\/.*/g, '');
  const names = ACCESSES.slice(0, 8).filter((name) => !(uniformMatrices && name === 'matrices'));
  // From the last to the first, so that earlier positions hold.
  for (const { 1: name, index } of [...code.matchAll(new RegExp(`\\b(${names.join('|')})\\[`, 'g'))].reverse()) {
    const start = index + name.length;
    const end = closing(code, start);
    const access = ACCESSES.indexOf(code.startsWith(' = ', end + 1) ? `store ${name}` : name);
    code = `${code.slice(0, start + 1)}traced(${access}, ${code.slice(start + 1, end)})${code.slice(end)}`;
  }
  // A loop with a constant bound counts as unrolled.
  for (const { 0: head, index } of [...code.matchAll(/for \([^;]*;(?! \w+ < [A-Z]+;)[^{]*\{/g)].reverse()) {
    const end = closing(code, index + head.length - 1);
    code = `${code.slice(0, end)}traced(${ACCESSES.indexOf('loop')}, 0);${code.slice(end)}`;
  }
  const start = `let slot = index - stage.first; traceStart = slot / ${WARP} * ${WARP} * traceSlots + slot % ${WARP};`;
  return TRACER + code.replace(/^ {2}update\(.*;$/m, `${start} $& trace[traceStart] = traceCount;`);
}

/**
 * Yields the trace of each warp of one stage, which reads its base in place and adds to the sum.
 * The registers are left out: addresses do not depend on what they hold.
 */
export async function* traceWarps({ Allocator, entryPoint, USAGE, uploadGraph }, connection, kernel, nodes) {
  const { device } = connection;
  const allocator = new Allocator(connection, 0);
  const uniform = USAGE.uniform | USAGE.copyTo;
  const all = { first: 0, count: nodes };
  const threads = kernel.threads(all);
  const { rows, links } = await uploadGraph(allocator, kernel, all, all);
  const [stage, slotCount] = [await allocator.empty(1024, uniform), await allocator.empty(16, uniform)];
  const [input, output, sum] = [await allocator.empty(16), await allocator.empty(16), await allocator.empty(16)];
  const matrices = await allocator.filled(kernel.matrices, kernel.uniformMatrices ? uniform : undefined);
  const entries = await allocator.filled(kernel.entries);
  const trace = await allocator.empty(4 * TRACE_WORDS);
  const mapped = await allocator.empty(4 * TRACE_WORDS, USAGE.mapRead | USAGE.copyTo);

  const code = instrument(kernel.code + entryPoint, kernel.uniformMatrices);
  const pipeline = await device.createComputePipelineAsync({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }), constants: { WORKGROUP_SIZE, OWN: 1 } },
  });
  const groups = [
    [stage, input, input, matrices, entries, rows, links, output, sum],
    [trace, slotCount],
  ].map((buffers, group) => {
    const bound = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const used = bound.filter(({ binding }) => group === 1 || binding !== 3 || code.includes('matrices['));
    return device.createBindGroup({ layout: pipeline.getBindGroupLayout(group), entries: used });
  });

  for (let first = 0, slots = 32; first < threads; ) {
    const end = Math.min(threads, first + WARP * Math.floor(TRACE_WORDS / WARP / slots));
    await connection.checked(() => {
      device.queue.writeBuffer(stage, 0, Uint32Array.of(first, end, threads, nodes, 0, 0, BASE_IS_OUTPUT, KEEP_SUM));
      device.queue.writeBuffer(slotCount, 0, Uint32Array.of(slots));
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(trace);
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      for (const [k, group] of groups.entries()) pass.setBindGroup(k, group);
      pass.dispatchWorkgroups(Math.ceil((end - first) / WORKGROUP_SIZE));
      pass.end();
      encoder.copyBufferToBuffer(trace, 0, mapped, 0, trace.size);
      device.queue.submit([encoder.finish()]);
    });
    await mapped.mapAsync(1);
    const words = new Uint32Array(mapped.getMappedRange());
    const warps = Array.from({ length: Math.ceil((end - first) / WARP) }, (_, k) =>
      words.subarray(k * WARP * slots, (k + 1) * WARP * slots),
    );
    const needed = 1 + warps.reduce((most, warp) => Math.max(most, ...warp.subarray(0, WARP)), 0);
    if (needed <= slots) {
      yield warps;
      first = end;
    }
    slots = Math.max(slots, needed);
    mapped.unmap();
  }
  allocator.release();
}
