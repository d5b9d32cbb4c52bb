// The kernel for larger densities whose baths couple through diagonal operators. The packed matrix M is cut into 2 × 2
// blocks, each a row-major vec4f. One thread takes a block M_IJ and its partner M_JI, which lie side by side, so an
// edge fetches 32 bytes for each pair that it touches and no more.
//
// With P = M_IJ and Q = (M_JI)ᵀ, an operator R + iS acting from the left adds
//
//     Σ_K (S_IK P_KJ − R_IK Q_KJ)  to P,    and    Σ_K (S_IK Q_KJ + R_IK P_KJ)  to Q.
//
// From the right it does the same with I and J exchanged.

const BLOCKS = ${blocks}u;
// The pairs with I < J come first. The blocks on the diagonal follow, each its own partner.
const PAIRS = BLOCKS * (BLOCKS - 1) / 2;
const THREADS = PAIRS + BLOCKS;
const NODE_SIZE = ${nodeSize}u;
// The cyclic diagonals of blocks, K − I, on which H or a drive has something. The first is 0.
const BANDS = ${bands}u;
const OFFSETS = array<u32, BANDS>(${offsets});
const PARTS = ${parts}u;

struct Link {
  source: u32,
  entry: u32,
}

struct Pair {
  p: vec4f,
  q: vec4f,
}

// The dephasing rates of each thread, then [H or drive][band][R or S][I].
@group(0) @binding(3) var<storage> matrices: array<vec4f>;
// The two diagonal elements of R in one block, then those of S.
@group(0) @binding(4) var<storage> entries: array<vec4f>;
// For each node: the bits of its damping, where the links of each row of blocks start, and where the last end.
@group(0) @binding(5) var<storage> rows: array<u32>;
@group(0) @binding(6) var<storage> links: array<Link>;

// Row I of the upper triangle is folded together with row BLOCKS − 1 − I, which makes a rectangle.
fn blocksOf(thread: u32) -> vec2u {
  let fold = thread / (BLOCKS - 1);
  let along = thread % (BLOCKS - 1);
  let pair = select(vec2u(BLOCKS - 1 - fold, along + 1), vec2u(fold, fold + 1 + along), along < BLOCKS - 1 - fold);
  return select(pair, vec2u(thread - PAIRS), thread >= PAIRS);
}

// Where M_IJ lies in a node.
fn placeOf(i: u32, j: u32) -> u32 {
  let low = min(i, j);
  let high = max(i, j);
  let pair = select((BLOCKS - 1 - low) * (BLOCKS - 1) + high - 1, low * (BLOCKS - 2) + high - 1, 2 * low < BLOCKS);
  return select(2 * pair + u32(i > j), 2 * PAIRS + i, i == j);
}

fn times(a: vec4f, b: vec4f) -> vec4f {
  return a.xxzz * b.xyxy + a.yyww * b.zwzw;
}

// A block of H with the drives added.
fn hamiltonian(i: u32, band: u32, part: u32) -> vec4f {
  let at = THREADS + (band * PARTS + part) * BLOCKS + i;
  var block = matrices[at];
#for k < ${drives}
  block += field($k + 1) * matrices[at + ($k + 1) * BANDS * PARTS * BLOCKS];
#endfor
  return block;
}

fn addProduct(total: ptr<function, Pair>, i: u32, band: u32, source: Pair) {
  let re = hamiltonian(i, band, 0);
  (*total).p -= times(re, source.q);
  (*total).q += times(re, source.p);
#if ${complex}
  let im = hamiltonian(i, band, 1);
  (*total).p += times(im, source.p);
  (*total).q += times(im, source.q);
#endif
}

fn pairAt(matrix: u32, i: u32, j: u32) -> Pair {
  return Pair(input[matrix + placeOf(i, j)], input[matrix + placeOf(j, i)].xzyw);
}

// H from the left on the pair (I, J).
fn fromLeft(matrix: u32, i: u32, j: u32, own: Pair) -> Pair {
  var total: Pair;
  addProduct(&total, i, 0, own);
#if ${dense}
  for (var band = 1u; band < BANDS; band++) {
    addProduct(&total, i, band, pairAt(matrix, (i + band) % BLOCKS, j));
  }
#else
#for k < ${otherBands}
  addProduct(&total, i, $k + 1, pairAt(matrix, (i + OFFSETS[$k + 1]) % BLOCKS, j));
#endfor
#endif
  return total;
}

// The links of one row and then of the other. Past their end the last is repeated, and the caller gives it no weight.
fn linkAt(turn: u32, starts: vec2u, lefts: u32, count: u32) -> Link {
  let k = min(turn, max(count, 1) - 1);
  return links[select(starts.y + k - lefts, starts.x + k, k < lefts)];
}

fn update(thread: u32, origin: u32, inputOrigin: u32) {
  let node = thread / THREADS;
  let blocks = blocksOf(thread % THREADS);
  let i = blocks.x;
  let j = blocks.y;
  let place = placeOf(i, j);
  let spacing = u32(i != j);
  let row = node * (BLOCKS + 2);
  let damping = bitcast<f32>(rows[row]);
  let starts = vec2u(rows[row + 1 + i], rows[row + 1 + j]);
  let ends = vec2u(rows[row + 2 + i], rows[row + 2 + j]);

  let matrix = origin + node * NODE_SIZE;
  var y: Values;
  var rate: Pair;
  if OWN {
    y = Values(input[matrix + place], input[matrix + place + spacing]);
    let left = fromLeft(matrix, i, j, Pair(y[0], y[1].xzyw));
    let right = fromLeft(matrix, j, i, Pair(y[1], y[0].xzyw));
    var decay = vec4f(damping);
#if ${dephasing}
    decay += matrices[thread % THREADS];
#endif
    rate = Pair(left.p + right.q.xzyw - decay * y[0], left.q + right.p.xzyw - decay * y[1].xzyw);
  }

  // The links of row I act from the left, and then those of row J from the right. On the diagonal each acts from both
  // sides at once, so that what should cancel does so exactly.
  let lefts = ends.x - starts.x;
  let count = lefts + spacing * (ends.y - starts.y);
#for k < ${together}
  var link$k = linkAt($k, starts, lefts, count);
#endfor
  for (var next = 0u; next < count; next += ${together}) {
#for k < ${together}
    let entry$k = entries[link$k.entry];
    let at$k = inputOrigin + link$k.source * NODE_SIZE + place;
    let source$k = Pair(input[at$k], input[at$k + spacing].xzyw);
#endfor
    // The next links are fetched along with these sources.
#for k < ${together}
    link$k = linkAt(next + ${together} + $k, starts, lefts, count);
#endfor
#for k < ${together}
    {
      let left = select(vec4f(), entry$k, next + $k < lefts);
      let right = select(vec4f(), entry$k, (next + $k < count) & (next + $k >= spacing * lefts));
      let re = left.xxyy - right.xyxy;
      let im = left.zzww + right.zwzw;
      rate.p += im * source$k.p - re * source$k.q;
      rate.q += im * source$k.q + re * source$k.p;
    }
#endfor
  }
  finish(matrix + place, spacing, y, Values(rate.p, rate.q.xzyw));
}
