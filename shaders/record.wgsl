// Copies the probed nodes of one piece of a register into the readings, as [member][probe][element].

override WORKGROUP_SIZE: u32;

struct Record {
  threads: u32,
  // Where this record starts in the readings.
  offset: u32,
  nodes: u32,
  nodeSize: u32,
  // Probes in this piece, and in all pieces.
  probesHere: u32,
  probes: u32,
}

struct Probe {
  node: u32,
  position: u32,
}

@group(0) @binding(0) var<uniform> record: Record;
@group(0) @binding(1) var<storage> state: array<u32>;
@group(0) @binding(2) var<storage> probes: array<Probe>;
@group(0) @binding(3) var<storage, read_write> readings: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index >= record.threads {
    return;
  }
  let element = index % record.nodeSize;
  let block = index / record.nodeSize;
  let member = block / record.probesHere;
  let probe = probes[block % record.probesHere];
  let value = state[(member * record.nodes + probe.node) * record.nodeSize + element];
  readings[record.offset + (member * record.probes + probe.position) * record.nodeSize + element] = value;
}
