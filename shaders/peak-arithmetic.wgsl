// Sixteen independent chains of multiply-adds, with next to no traffic: 128 operations a round.
// x² + factor is not linear in x, so no compiler can merge the rounds.

override WORKGROUP_SIZE: u32;
override ROUNDS: u32;

@group(0) @binding(0) var<uniform> factor: vec4f;
@group(0) @binding(1) var<storage> input: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> output: array<vec4f>;

fn advance(x: vec4f, c: vec4f) -> vec4f {
  let first = fma(x, x, c);
  let second = fma(first, first, c);
  let third = fma(second, second, c);
  return fma(third, third, c);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  let constant = factor;
  var a = input[thread.x];
  var b = a + 0.1;
  var c = a + 0.2;
  var d = a + 0.3;
  for (var k = 0u; k < ROUNDS; k++) {
    a = advance(a, constant);
    b = advance(b, constant);
    c = advance(c, constant);
    d = advance(d, constant);
  }
  output[thread.x] = a + b + c + d;
}
