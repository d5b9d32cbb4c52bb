// The largest magnitude among every `stride`-th element of a register; the host takes the largest of these.
// It compares bits: a shader may assume that no float is NaN, but as integers NaN sorts above Infinity.

uniform sampler2D state;

const uint INFINITY_BITS = 0x7f800000u;

float measure(int elements, int stride) {
  uint largest = 0u;
  for (int k = here(); k < elements; k += stride) {
    largest = max(largest, floatBitsToUint(real(state, k)) & 0x7fffffffu);
  }
  return uintBitsToFloat(min(largest, INFINITY_BITS));
}
