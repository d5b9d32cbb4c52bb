// The kernel for a block equation: one thread for each complex element.
//
// A node is cut into slices of LANES elements. The edges into a slice are listed as steps, each of which gives at most
// one product to each lane. Several steps are taken at once, so that their loads overlap.

const LANES = ${lanes}u;

struct Slice {
  // Its first element, counted from the start of the member.
  first: u32,
  firstStep: u32,
  // 64 × its steps + its elements.
  counts: u32,
  damping: f32,
}

struct Step {
  // The first element of the source node.
  source: u32,
  // The lanes that get a product, one bit each. Their entries follow one another from `entry` on.
  lanes: u32,
  entry: u32,
  weight: f32,
}

// Entry 0 is zero, for the lanes that get nothing.
struct Entry {
  source: u32,
  // 2 × the tag of its field, plus 1 to conjugate the source.
  flags: u32,
  value: vec2f,
}

@group(0) @binding(4) var<storage> entries: array<Entry>;
@group(0) @binding(5) var<storage> rows: array<Slice>;
@group(0) @binding(6) var<storage> links: array<Step>;

fn entryOf(link: Step, lane: u32, wanted: bool) -> u32 {
  let bit = 1u << lane;
  return select(0, link.entry + countOneBits(link.lanes & (bit - 1)), wanted & ((link.lanes & bit) != 0));
}

fn product(link: Step, entry: Entry, source: vec2f) -> vec2f {
  var x = source;
#if ${conjugates}
  x.y = select(x.y, -x.y, (entry.flags & 1) == 1);
#endif
  var weight = link.weight;
#if ${drives}
  weight *= field(entry.flags / 2);
#endif
  return weight * (entry.value.x * x + entry.value.y * vec2f(-x.y, x.x));
}

fn update(thread: u32, origin: u32, inputOrigin: u32) {
  let slice = rows[thread / LANES];
  let lane = thread % LANES;
  if lane >= slice.counts % 64 {
    return;
  }
  let at = origin + slice.first + lane;
  var y = vec2f();
  if OWN {
    y = input[at];
  }

  var rate = vec2f();
  let end = slice.firstStep + slice.counts / 64;
  for (var next = slice.firstStep; next < end; next += ${together}) {
#for k < ${together}
    let step$k = links[min(next + $k, end - 1)];
#endfor
#for k < ${together}
    let entry$k = entries[entryOf(step$k, lane, next + $k < end)];
#endfor
#for k < ${together}
    let source$k = input[inputOrigin + step$k.source + entry$k.source];
#endfor
#for k < ${together}
    rate += product(step$k, entry$k, source$k);
#endfor
  }
  finish(at, 0, Values(y), Values(rate - slice.damping * y));
}
