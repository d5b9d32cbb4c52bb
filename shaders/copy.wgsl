// Copies reals between one piece of a register and the readings, where they lie in the host's order, [node][element].
// In the register, nodes come in tiles of `lanes`, and `places` says where in its tile each element of a node lies.

override WORKGROUP_SIZE: u32;

struct Copy {
  threads: u32,
  mode: u32,
  // Reals of each member.
  count: u32,
  // The first real of a range, in the host's order.
  first: u32,
  // Where the first member starts, and how far apart members lie: in the register, then in the readings.
  origin: u32,
  stride: u32,
  offset: u32,
  recordStride: u32,
  nodeSize: u32,
  lanes: u32,
  tileSize: u32,
}

const WRITE = 1u;
const RECORD = 2u;

// A real that is recorded, and where it goes in a member's record.
struct Probe {
  real: u32,
  position: u32,
}

@group(0) @binding(0) var<uniform> copy: Copy;
@group(0) @binding(1) var<storage> places: array<u32>;
@group(0) @binding(2) var<storage> probes: array<Probe>;
@group(0) @binding(3) var<storage, read_write> state: array<u32>;
@group(0) @binding(4) var<storage, read_write> readings: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index >= copy.threads {
    return;
  }
  let member = index / copy.count;
  let k = index % copy.count;
  var probe = Probe(copy.first + k, k);
  if copy.mode == RECORD {
    probe = probes[k];
  }
  let node = probe.real / copy.nodeSize;
  let tile = copy.origin + member * copy.stride + node / copy.lanes * copy.tileSize;
  let stored = tile + node % copy.lanes + places[probe.real % copy.nodeSize];
  let reading = copy.offset + member * copy.recordStride + probe.position;
  if copy.mode == WRITE {
    state[stored] = readings[reading];
  } else {
    readings[reading] = state[stored];
  }
}
