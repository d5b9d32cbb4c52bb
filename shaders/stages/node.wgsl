// The kernel for small nodes: one thread for each node, which it holds in registers.
//
// Nodes are stored in tiles, as [tile][element][lane], so neighbouring threads read neighbouring addresses, and an edge
// fetches only the elements that its operator needs. src/engine/webgpu/stages/node.ts writes out the products.
//
// Edges come in rounds of two for each operator. A round is [operator][word][lane], and its three words are where the
// two sources start and, in 16 bits each, their coefficients. A missing edge has coefficient 0, which is zero.

const LANES = ${lanes}u;
const SIZE = ${values}u;
const ROUND = 3 * LANES * ${operators}u;
// A tile's row: where its further rounds start and end in `links`, each node's damping, and its first round.
const DAMPING = 8u;
const FIRST_ROUND = DAMPING + LANES;

// The coefficients that are the same for every node, such as those of H.
@group(0) @binding(3) var<uniform> matrices: array<vec4f, ${constantVectors}>;
@group(0) @binding(4) var<storage> entries: array<vec2f>;
@group(0) @binding(5) var<storage> rows: array<u32>;
@group(0) @binding(6) var<storage> links: array<u32>;

fn update(node: u32, origin: u32, inputOrigin: u32) {
  if node >= stage.nodes {
    return;
  }
  let lane = node % LANES;
  let at = origin + (node - lane) * SIZE + lane;
  let row = node / LANES * (FIRST_ROUND + ROUND);
  let furtherRounds = vec2u(rows[row], rows[row + 1]);
  let damping = bitcast<f32>(rows[row + DAMPING + lane]);
  var y: Values;
  var rate: Values;

  {
    let words = row + FIRST_ROUND + lane;
#for k < ${operators}
    let source$k = inputOrigin + vec2u(rows[words + 3 * $k * LANES], rows[words + (3 * $k + 1) * LANES]);
    let terms$k = rows[words + (3 * $k + 2) * LANES];
#endfor
#for k < ${operators}
    let term$k = vec4f(entries[terms$k & 0xffff], entries[terms$k >> 16]);
#endfor
    // Each element is read from the node and from its neighbours at once, while other threads want the same element.
${firstRound}
  }
  for (var next = furtherRounds.x; next < furtherRounds.y; next += ROUND) {
    let words = next + lane;
#for k < ${operators}
    let source$k = inputOrigin + vec2u(links[words + 3 * $k * LANES], links[words + (3 * $k + 1) * LANES]);
    let terms$k = links[words + (3 * $k + 2) * LANES];
#endfor
#for k < ${operators}
    let term$k = vec4f(entries[terms$k & 0xffff], entries[terms$k >> 16]);
#endfor
${furtherRound}
  }

#for k < ${values}
  rate[$k] -= damping * y[$k];
#endfor
  finish(at, LANES, y, rate);
}
