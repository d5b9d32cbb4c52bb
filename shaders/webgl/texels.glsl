// Every array is a texture of the same width, a power of two, read row after row.

precision highp usampler2D;

uniform int widthBits;
// The row of the target at which this draw's output starts.
uniform int firstRow;

ivec2 texel(int position) {
  return ivec2(position & ((1 << widthBits) - 1), position >> widthBits);
}

float real(sampler2D array, int position) {
  return texelFetch(array, texel(position), 0).r;
}

ivec4 integers(usampler2D array, int position) {
  return ivec4(texelFetch(array, texel(position), 0));
}

// The element that this fragment computes.
int here() {
  return ((int(gl_FragCoord.y) - firstRow) << widthBits) + int(gl_FragCoord.x);
}
