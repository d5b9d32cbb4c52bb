// L for Hermitian nodes, each packed as M = Re ρ + Im ρ. For an operator A = R + iI,
//
//     −i (Aρ − ρA†)_ij  =  Σ_k (I_ik M_kj − R_ik M_jk)  +  Σ_k (I_jk M_ik + R_jk M_ki).
//
// The two halves are summed apart, so that on the diagonal they cancel where they should.

const NODE_SIZE = N * N;

// One term of element (i, j): of the first sum (`left`; `other` is j) or of the second (`other` is i).
fn product(matrix: u32, entry: Entry, other: u32, left: bool) -> f32 {
  let down = input[matrix + entry.column * N + other];
  let across = input[matrix + other * N + entry.column];
  if left {
    return entry.value.y * down - entry.value.x * across;
  }
  return entry.value.y * across + entry.value.x * down;
}

// The tiers above and below. Only links whose operator has something in `row` are listed.
fn neighbours(origin: u32, node: u32, row: u32, other: u32, left: bool) -> f32 {
  var total = 0.0;
  let end = firstLink(node, row + 1);
  for (var l = firstLink(node, row); l < end; l++) {
    let link = links[l];
    for (var e = link.entry; ; e++) {
      let entry = entries[e];
#if ${shifts}
      let stored = (other + entry.tag / 2) % N;
#else
      let stored = other;
#endif
      total += product(origin + link.source * NODE_SIZE, entry, stored, left);
      if !continues(entry) {
        break;
      }
    }
  }
  return total;
}

#if ${jumps}
// Σ rate · A ρ A†. With c = rate · A_ik · conj(A_jl), the packed element is Re c · M_kl + Im c · M_lk.
fn jumps(matrix: u32, i: u32, j: u32) -> f32 {
  var total = 0.0;
  let lefts = entries[SLOTS * N + i];
  for (var p = lefts.column; p < lefts.tag; p++) {
    let a = entries[p];
    let rights = entries[a.tag + j];
    for (var q = rights.column; q < rights.tag; q++) {
      let b = entries[q];
      total += dot(a.value, b.value) * input[matrix + a.column * N + b.column];
      total += (a.value.y * b.value.x - a.value.x * b.value.y) * input[matrix + b.column * N + a.column];
    }
  }
  return total;
}
#endif

// One element of L · input. The member starts at `origin`, and `y` is the element itself.
fn derivative(origin: u32, node: u32, element: u32, y: f32) -> f32 {
  let i = element / N;
  let j = element % N;
  var left = neighbours(origin, node, i, j, true);
  var right = neighbours(origin, node, j, i, false);
  if !OWN {
    return left + right;
  }

  let matrix = origin + node * NODE_SIZE;
#if ${denseRe}
  for (var k = 0u; k < N; k++) {
    left -= denseRe(i, k) * input[matrix + j * N + k];
    right += denseRe(j, k) * input[matrix + k * N + i];
  }
#endif
#if ${denseIm}
  for (var k = 0u; k < N; k++) {
    left += denseIm(i, k) * input[matrix + k * N + j];
    right += denseIm(j, k) * input[matrix + i * N + k];
  }
#endif
  for (var slot = 0u; slot < SLOTS; slot++) {
    left += product(matrix, sparseEntry(i, slot), j, true);
    right += product(matrix, sparseEntry(j, slot), i, false);
  }

  var total = left + right - damping(node) * y;
#if ${dephasing}
  total -= dephasing(element) * y;
#endif
#if ${jumps}
  total += jumps(matrix, i, j);
#endif
  return total;
}
