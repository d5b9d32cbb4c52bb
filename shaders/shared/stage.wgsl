// The entry point of a stage for many small runs at once: each row of workgroups carries out one run's order.
// All registers lie in `state` and all tables in one buffer. src/engine/webgpu/shared/rounds.ts rewrites each index of
// the kernel to start from its place in the order.

struct Places {
  input: u32,
  base: u32,
  output: u32,
  sum: u32,
  matrices: u32,
  entries: u32,
  rows: u32,
  links: u32,
}

struct Order {
  places: Places,
  stage: Stage,
}

@group(0) @binding(0) var<uniform> firstOrder: u32;
@group(0) @binding(1) var<storage> orders: array<Order>;
@group(0) @binding(7) var<storage, read_write> state: array<Value>;

var<private> places: Places;
var<private> stage: Stage;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  places = orders[firstOrder + thread.y].places;
  stage = orders[firstOrder + thread.y].stage;
  if thread.x >= stage.end {
    return;
  }
  let member = thread.x / stage.threads;
  update(thread.x - member * stage.threads, member * stage.stride, member * stage.stride);
}
