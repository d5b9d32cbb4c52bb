// L for nodes that are complex vectors, stored as (re, im) pairs: ψ̇ = −i X − damping · ψ.

const NODE_SIZE = 2 * N;

// The real (`part` 0) or imaginary (1) part of −i · value · ψ[column].
fn product(vector: u32, column: u32, value: vec2f, part: u32) -> f32 {
  let same = input[vector + 2 * column + part];
  let opposite = input[vector + 2 * column + 1 - part];
  return value.y * same + select(value.x, -value.x, part == 1) * opposite;
}

// One element of L · input. The member starts at `origin`, and `y` is the element itself.
fn derivative(origin: u32, node: u32, element: u32, y: f32) -> f32 {
  let row = element / 2;
  let part = element % 2;
  var total = 0.0;
  let end = firstLink(node, row + 1);
  for (var l = firstLink(node, row); l < end; l++) {
    let link = links[l];
    for (var e = link.entry; ; e++) {
      let entry = entries[e];
      total += product(origin + link.source * NODE_SIZE, entry.column, entry.value, part);
      if !continues(entry) {
        break;
      }
    }
  }
  if !OWN {
    return total;
  }

  let vector = origin + node * NODE_SIZE;
#if ${denseRe}
  for (var k = 0u; k < N; k++) {
    total += product(vector, k, vec2f(denseRe(row, k), 0), part);
  }
#endif
#if ${denseIm}
  for (var k = 0u; k < N; k++) {
    total += denseIm(row, k) * input[vector + 2 * k + part];
  }
#endif
  for (var slot = 0u; slot < SLOTS; slot++) {
    let entry = sparseEntry(row, slot);
    total += product(vector, entry.column, entry.value, part);
  }
  return total - damping(node) * y;
}
