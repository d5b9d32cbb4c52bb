// The kernel for a block equation: one thread for each complex element.
//
// A node is cut into slices of up to 32 elements, its lanes. The edges into a slice are listed as steps, each of which
// gives at most one product to each lane. The first WIDTH steps lie where they are found without a search and are taken
// at once, so that their loads overlap.

const WIDTH = ${width}u;

// Finds the slices of 32 consecutive elements.
struct Group {
  // The slice of the first element, and that element's lane.
  slice: u32,
  lane: u32,
  // A bit for each later element that starts a slice.
  starts: u32,
}

struct Step {
  // The first element of the source node.
  source: u32,
  // Lane l looks at entry + l. Entries of different steps interleave, and each says which lane it is for.
  entry: u32,
  weight: f32,
}

struct Entry {
  source: u32,
  // 64 × the tag of its field + 32 to conjugate the source + its lane.
  flags: u32,
  value: vec2f,
}

@group(0) @binding(3) var<storage> matrices: array<Group>;
@group(0) @binding(4) var<storage> entries: array<Entry>;
// Each slice has a heading and WIDTH steps. The heading's three words are where its further steps start and end in
// `links`, and its damping.
@group(0) @binding(5) var<storage> rows: array<Step>;
@group(0) @binding(6) var<storage> links: array<Step>;

fn entryOf(found: Entry, lane: u32) -> Entry {
  let wanted = found.flags % 32 == lane;
  return Entry(select(0, found.source, wanted), found.flags, select(vec2f(), found.value, wanted));
}

fn product(factor: f32, entry: Entry, source: vec2f) -> vec2f {
  var x = source;
#if ${conjugates}
  x.y = select(x.y, -x.y, (entry.flags & 32) != 0);
#endif
  var weight = factor;
#if ${drives}
  weight *= field(entry.flags / 64);
#endif
  return weight * (entry.value.x * x + entry.value.y * vec2f(-x.y, x.x));
}

fn update(thread: u32, origin: u32, inputOrigin: u32) {
  let element = stage.offsets.x + thread;
  let group = matrices[element / 32];
  let starts = group.starts << (31 - element % 32);
  let slice = group.slice + countOneBits(starts) - stage.offsets.y;
  let lane = select(countLeadingZeros(starts), group.lane + element % 32, starts == 0);
  var y = vec2f();
  if OWN {
    y = input[origin + thread];
  }

  let row = slice * (1 + WIDTH);
  let heading = rows[row];
  var rate = -heading.weight * y;
  {
#for k < ${width}
    let step$k = rows[row + 1 + $k];
#endfor
#for k < ${width}
    let entry$k = entryOf(entries[step$k.entry + lane], lane);
#endfor
#for k < ${width}
    let source$k = input[inputOrigin + step$k.source + entry$k.source];
#endfor
#for k < ${width}
    rate += product(step$k.weight, entry$k, source$k);
#endfor
  }
  for (var next = heading.source; next < heading.entry; next += ${together}) {
#for k < ${together}
    let step$k = links[next + $k];
#endfor
#for k < ${together}
    let entry$k = entryOf(entries[step$k.entry + lane], lane);
#endfor
#for k < ${together}
    let source$k = input[inputOrigin + step$k.source + entry$k.source];
#endfor
#for k < ${together}
    rate += product(step$k.weight, entry$k, source$k);
#endfor
  }
  finish(origin + thread, 0, Values(y), Values(rate));
}
