// One stage of an integrator, fused into one pass, with one thread for each real of the state:
//
//     output = scale · L · input + shift · input + baseWeight · base
//     sum    = keep · sum + sumInput · input + sumOutput · output
//
// A register is [member][node][element], so neighbouring threads read and write neighbouring addresses.
// `derivative` and NODE_SIZE come from density.wgsl or ket.wgsl; src/engine/gpu/tables.ts lays out the tables.

override WORKGROUP_SIZE: u32;
const N = ${dimension}u;
// Slots for each row of the sparse part of H and the drives.
const SLOTS = ${slots}u;

struct Stage {
  // The elements of this dispatch.
  first: u32,
  end: u32,
  // A state too large for one binding is split into pieces, by node. `input` is then either the piece being
  // written (`own`) or another one, of which only the links count.
  nodes: u32,
  inputNodes: u32,
  own: u32,
  baseFrom: u32,
  sumMode: u32,
  scale: f32,
  shift: f32,
  baseWeight: f32,
  sumInput: f32,
  sumOutput: f32,
  // 1, for H, then the field of each drive.
  fields: array<vec4f, ${fieldVectors}>,
}

// A buffer that is written cannot be bound a second time, so a base that is also written is read in place.
const BASE_APART = 1u;
const BASE_IS_OUTPUT = 2u;
const BASE_IS_SUM = 3u;
const NO_SUM = 0u;
const KEEP_SUM = 2u;

struct Entry {
  column: u32,
  tag: u32,
  value: vec2f,
}

struct Link {
  source: u32,
  entry: u32,
}

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage> input: array<f32>;
@group(0) @binding(2) var<storage> base: array<f32>;
@group(0) @binding(3) var<storage> matrices: array<f32>;
@group(0) @binding(4) var<storage> entries: array<Entry>;
// Where the links of each row of each node start; after those, the bits of each node's damping.
@group(0) @binding(5) var<storage> rows: array<u32>;
@group(0) @binding(6) var<storage> links: array<Link>;
@group(0) @binding(7) var<storage, read_write> output: array<f32>;
@group(0) @binding(8) var<storage, read_write> sum: array<f32>;

fn damping(node: u32) -> f32 {
  return bitcast<f32>(rows[stage.nodes * N + 1 + node]);
}

fn dephasing(element: u32) -> f32 {
  return matrices[element];
}

fn denseRe(row: u32, column: u32) -> f32 {
  return matrices[(N + column) * N + row];
}

fn denseIm(row: u32, column: u32) -> f32 {
  return matrices[(2 * N + column) * N + row];
}

// An entry of H, or of a drive times its field.
fn sparseEntry(row: u32, slot: u32) -> Entry {
  var entry = entries[slot * N + row];
#if ${drives}
  entry.value *= stage.fields[entry.tag / 4][entry.tag % 4];
#endif
  return entry;
}

fn continues(entry: Entry) -> bool {
  return (entry.tag & 1) == 1;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = stage.first + thread.y * groups.x * WORKGROUP_SIZE + thread.x;
  if index >= stage.end {
    return;
  }
  let block = index / NODE_SIZE;
  let member = block / stage.nodes;
  let node = block - member * stage.nodes;

  var y = 0.0;
  if stage.own == 1 {
    y = input[index];
  }
  let origin = member * stage.inputNodes * NODE_SIZE;
  var value = stage.scale * derivative(origin, node, index - block * NODE_SIZE, y) + stage.shift * y;

  if stage.baseFrom == BASE_APART {
    value += stage.baseWeight * base[index];
  } else if stage.baseFrom == BASE_IS_OUTPUT {
    value += stage.baseWeight * output[index];
  } else if stage.baseFrom == BASE_IS_SUM {
    value += stage.baseWeight * sum[index];
  }
  output[index] = value;

  if stage.sumMode != NO_SUM {
    var total = stage.sumInput * y + stage.sumOutput * value;
    if stage.sumMode == KEEP_SUM {
      total += sum[index];
    }
    sum[index] = total;
  }
}
