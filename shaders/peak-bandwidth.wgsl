// Reads one buffer and writes another, with next to no arithmetic: 32 bytes a thread.

override WORKGROUP_SIZE: u32;

@group(0) @binding(0) var<uniform> factor: vec4f;
@group(0) @binding(1) var<storage> input: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> output: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index < arrayLength(&output) {
    output[index] = factor * input[index];
  }
}
