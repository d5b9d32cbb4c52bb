// With no rounds, a copy of 8 bytes a fragment. Each round adds 128 operations, as in ../peak-arithmetic.wgsl.

uniform sampler2D source;

vec4 advance(vec4 x, float c) {
  vec4 first = x * x + c;
  vec4 second = first * first + c;
  vec4 third = second * second + c;
  return third * third + c;
}

float peak(int rounds, float factor) {
  float x = real(source, here());
  if (rounds == 0) return factor * x;
  vec4 a = x + vec4(0.0, 0.01, 0.02, 0.03);
  vec4 b = a + 0.1;
  vec4 c = a + 0.2;
  vec4 d = a + 0.3;
  for (int k = 0; k < rounds; k++) {
    a = advance(a, factor);
    b = advance(b, factor);
    c = advance(c, factor);
    d = advance(d, factor);
  }
  return dot(a + b + c + d, vec4(0.0625));
}
