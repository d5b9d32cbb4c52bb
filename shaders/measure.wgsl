// Raises one reading to the largest magnitude in one piece of a register.
// It compares bits: a shader may assume that no float is NaN, but as integers NaN sorts above Infinity.

override WORKGROUP_SIZE: u32;

struct Measure {
  threads: u32,
  // Which of the readings.
  offset: u32,
  elements: u32,
}

@group(0) @binding(0) var<uniform> measure: Measure;
@group(0) @binding(1) var<storage> state: array<u32>;
@group(0) @binding(2) var<storage, read_write> readings: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index >= measure.threads {
    return;
  }
  var largest = 0u;
  for (var k = index; k < measure.elements; k += measure.threads) {
    largest = max(largest, state[k] & 0x7fffffff);
  }
  if largest > atomicLoad(&readings[measure.offset]) {
    atomicMax(&readings[measure.offset], largest);
  }
}
