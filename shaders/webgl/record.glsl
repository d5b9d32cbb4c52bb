// The probed nodes of a register, as [member][probe][element].

uniform sampler2D state;
uniform usampler2D probes;

float record(int size, int nodes, int nodeSize, int probeCount) {
  int position = here();
  if (position >= size) return 0.0;
  int block = position / nodeSize;
  int node = integers(probes, block % probeCount).x;
  return real(state, (block / probeCount * nodes + node) * nodeSize + position % nodeSize);
}
