// The entry point of a stage for one equation, whose registers each have a buffer.

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage> input: array<Value>;
@group(0) @binding(2) var<storage> base: array<Value>;
@group(0) @binding(7) var<storage, read_write> output: array<Value>;
@group(0) @binding(8) var<storage, read_write> sum: array<Value>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = stage.first + thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index >= stage.end {
    return;
  }
  let member = index / stage.threads;
  update(index - member * stage.threads, member * stage.stride, member * stage.inputStride);
}
