// The kernel for any dense equation: one thread for each real, with a member stored as [node][element].
// `derivative` and NODE_SIZE come from element-density.wgsl or element-ket.wgsl; src/engine/gpu/tables.ts lays out
// `matrices` and `entries`.

const N = ${dimension}u;
// Slots for each row of the sparse part of H and the drives.
const SLOTS = ${slots}u;

struct Entry {
  column: u32,
  tag: u32,
  value: vec2f,
}

struct Link {
  source: u32,
  entry: u32,
}

@group(0) @binding(3) var<storage> matrices: array<f32>;
@group(0) @binding(4) var<storage> entries: array<Entry>;
// For each node: the bits of its damping, where the links of each row start, and where the last end.
@group(0) @binding(5) var<storage> rows: array<u32>;
@group(0) @binding(6) var<storage> links: array<Link>;

fn damping(node: u32) -> f32 {
  return bitcast<f32>(rows[node * (N + 2)]);
}

fn firstLink(node: u32, row: u32) -> u32 {
  return rows[node * (N + 2) + 1 + row];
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
  entry.value *= field(entry.tag);
#endif
  return entry;
}

fn continues(entry: Entry) -> bool {
  return (entry.tag & 1) == 1;
}

// The member starts at `origin` in the piece being written, and at `inputOrigin` in `input`.
fn update(thread: u32, origin: u32, inputOrigin: u32) {
  var y = 0.0;
  if OWN {
    y = input[origin + thread];
  }
  let rate = derivative(inputOrigin, thread / NODE_SIZE, thread % NODE_SIZE, y);
  finish(origin + thread, 0, Values(y), Values(rate));
}
