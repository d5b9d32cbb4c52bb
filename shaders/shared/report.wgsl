// Records and measures the registers of many small runs at once: each row of workgroups carries out one order.
// Magnitudes are compared as bits, as in measure.wgsl.

override WORKGROUP_SIZE: u32;

struct Order {
  threads: u32,
  // Where the register starts in `state`.
  origin: u32,
  // Where the result goes in the readings.
  offset: u32,
  // For a record: where in `tables` the reals to copy are listed.
  probes: u32,
  // For a measurement: the reals in the register; else 0. The padding makes this as long as the order of a stage.
  @size(96) reals: u32,
}

@group(0) @binding(0) var<uniform> firstOrder: u32;
@group(0) @binding(1) var<storage> orders: array<Order>;
@group(0) @binding(2) var<storage> tables: array<u32>;
@group(0) @binding(3) var<storage> state: array<u32>;
@group(0) @binding(4) var<storage, read_write> readings: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  let order = orders[firstOrder + thread.y];
  if thread.x >= order.threads {
    return;
  }
  if order.reals == 0 {
    atomicStore(&readings[order.offset + thread.x], state[order.origin + tables[order.probes + thread.x]]);
    return;
  }
  var largest = 0u;
  for (var k = thread.x; k < order.reals; k += order.threads) {
    largest = max(largest, state[order.origin + k] & 0x7fffffff);
  }
  atomicMax(&readings[order.offset], largest);
}
