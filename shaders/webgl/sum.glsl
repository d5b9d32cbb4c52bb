// The running sum of a stage. A fragment cannot read the texture it writes, so this is a draw of its own.

uniform sampler2D previous;
uniform sampler2D stageInput;
uniform sampler2D stageOutput;

float sum(int keep, float inputWeight, float outputWeight) {
  int position = here();
  float total = inputWeight * real(stageInput, position) + outputWeight * real(stageOutput, position);
  return keep == 1 ? total + real(previous, position) : total;
}
