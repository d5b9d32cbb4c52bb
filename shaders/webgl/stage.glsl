// scale · L · state + shift · state + baseWeight · base, one fragment for each real of [member][node][element].
// The formulas and tables are those of ../density.wgsl and ../ket.wgsl. The variant comes as macros.

uniform sampler2D state;
uniform sampler2D base;
uniform sampler2D matrices;
uniform sampler2D damping;
uniform usampler2D entries;
uniform usampler2D rows;
uniform usampler2D links;
// 1, for H, then the field of each drive.
uniform float fields[1 + DRIVES];

struct Entry {
  int column;
  int tag;
  vec2 value;
};

Entry entryAt(int position) {
  uvec4 words = texelFetch(entries, texel(position), 0);
  return Entry(int(words.x), int(words.y), uintBitsToFloat(words.zw));
}

#if KET
const int NODE_SIZE = 2 * N;

// The real (`part` 0) or imaginary (1) part of −i · value · ψ[column].
float product(int vector, int column, vec2 value, int part, bool left) {
  float same = real(state, vector + 2 * column + part);
  float opposite = real(state, vector + 2 * column + 1 - part);
  return value.y * same + (part == 1 ? -value.x : value.x) * opposite;
}
#else
const int NODE_SIZE = N * N;

// One term of −i (Aρ − ρA†)_ij: from row i of A (`left`; `other` is j) or from row j (`other` is i).
float product(int matrix, int column, vec2 value, int other, bool left) {
  float down = real(state, matrix + column * N + other);
  float across = real(state, matrix + other * N + column);
  return left ? value.y * down - value.x * across : value.y * across + value.x * down;
}
#endif

// All that one row of H, of the drives and of the edges' operators adds to an element.
float rowSum(int origin, int node, int row, int other, bool left) {
  float total = 0.0;
  int end = integers(rows, node * N + row + 1).x;
  for (int l = integers(rows, node * N + row).x; l < end; l++) {
    ivec2 link = integers(links, l).xy;
    for (bool more = true; more; link.y++) {
      Entry entry = entryAt(link.y);
      int stored = KET == 0 && SHIFTS == 1 ? (other + entry.tag / 2) % N : other;
      total += product(origin + link.x * NODE_SIZE, entry.column, entry.value, stored, left);
      more = (entry.tag & 1) == 1;
    }
  }

  int own = origin + node * NODE_SIZE;
#if DENSE_RE || DENSE_IM
  for (int k = 0; k < N; k++) {
    float re = DENSE_RE == 1 ? real(matrices, (N + k) * N + row) : 0.0;
    float im = DENSE_IM == 1 ? real(matrices, (2 * N + k) * N + row) : 0.0;
    total += product(own, k, vec2(re, im), other, left);
  }
#endif
#if SLOTS
  for (int slot = 0; slot < SLOTS; slot++) {
    Entry entry = entryAt(slot * N + row);
    total += product(own, entry.column, entry.value * fields[entry.tag], other, left);
  }
#endif
  return total;
}

#if JUMPS
// Σ rate · A ρ A†
float jumps(int matrix, int i, int j) {
  float total = 0.0;
  Entry lefts = entryAt(SLOTS * N + i);
  for (int p = lefts.column; p < lefts.tag; p++) {
    Entry a = entryAt(p);
    Entry rights = entryAt(a.tag + j);
    for (int q = rights.column; q < rights.tag; q++) {
      Entry b = entryAt(q);
      total += dot(a.value, b.value) * real(state, matrix + a.column * N + b.column);
      total += (a.value.y * b.value.x - a.value.x * b.value.y) * real(state, matrix + b.column * N + a.column);
    }
  }
  return total;
}
#endif

float derivative(int origin, int node, int element, float y) {
#if KET
  return rowSum(origin, node, element / 2, element % 2, true) - real(damping, node) * y;
#else
  int i = element / N;
  int j = element % N;
  float total = rowSum(origin, node, i, j, true) + rowSum(origin, node, j, i, false) - real(damping, node) * y;
#if DEPHASING
  total -= real(matrices, element) * y;
#endif
#if JUMPS
  total += jumps(origin + node * NODE_SIZE, i, j);
#endif
  return total;
#endif
}

float stage(int elements, int nodes, float scale, float shift, float baseWeight) {
  int position = here();
  if (position >= elements) return 0.0;
  int block = position / NODE_SIZE;
  int node = block % nodes;
  float y = real(state, position);
  float value = scale * derivative((block - node) * NODE_SIZE, node, position % NODE_SIZE, y) + shift * y;
  return baseWeight == 0.0 ? value : value + baseWeight * real(base, position);
}
