// One stage of an integrator, fused into one pass:
//
//     output = scale · L · input + shift · input + baseWeight · base
//     sum    = keep · sum + sumInput · input + sumOutput · output
//
// One of the kernels in stages/ is appended. It defines `update`, which finds L · input for the values of one thread
// and hands them to `finish`, and it binds its tables at 3 to 6. Last comes an entry point, from stage-alone.wgsl
// or shared/stage.wgsl, which supplies `stage` and the registers.

override WORKGROUP_SIZE: u32;
// A state too large for one binding is split into pieces, by node. `input` is then either the piece being written
// (OWN) or another one, of which only the edges count.
override OWN: bool;

alias Value = ${value};
alias Values = array<Value, ${values}>;

struct Stage {
  // The threads of this dispatch, and how many there are for each member of the batch.
  first: u32,
  end: u32,
  threads: u32,
  nodes: u32,
  // Values from one member to the next, in the piece being written and in `input`.
  stride: u32,
  inputStride: u32,
  baseFrom: u32,
  sumMode: u32,
  // What comes before this piece, for a kernel with a table of the whole equation.
  offsets: vec2u,
  scale: f32,
  shift: f32,
  baseWeight: f32,
  sumInput: f32,
  sumOutput: f32,
  // 1, for H, then the field of each drive.
  fields: array<vec4f, ${fieldVectors}>,
}

// A buffer that is written cannot be bound a second time, so a base that is also written is read in place.
const BASE_APART = 1u;
const BASE_IS_OUTPUT = 2u;
const BASE_IS_SUM = 3u;
const NO_SUM = 0u;
const KEEP_SUM = 2u;

fn field(tag: u32) -> f32 {
  return stage.fields[tag / 4][tag % 4];
}

// The values `y` of the input, whose derivatives are `rate`, lie `spacing` apart from `at` on.
fn finish(at: u32, spacing: u32, y: Values, rate: Values) {
#for k < ${values}
  var value$k = stage.scale * rate[$k] + stage.shift * y[$k];
#endfor
  if stage.baseFrom == BASE_APART {
#for k < ${values}
    value$k += stage.baseWeight * base[at + $k * spacing];
#endfor
  } else if stage.baseFrom == BASE_IS_OUTPUT {
#for k < ${values}
    value$k += stage.baseWeight * output[at + $k * spacing];
#endfor
  } else if stage.baseFrom == BASE_IS_SUM {
#for k < ${values}
    value$k += stage.baseWeight * sum[at + $k * spacing];
#endfor
  }
#for k < ${values}
  output[at + $k * spacing] = value$k;
#endfor
  if stage.sumMode == NO_SUM {
    return;
  }

#for k < ${values}
  var total$k = stage.sumInput * y[$k] + stage.sumOutput * value$k;
#endfor
  if stage.sumMode == KEEP_SUM {
#for k < ${values}
    total$k += sum[at + $k * spacing];
#endfor
  }
#for k < ${values}
  sum[at + $k * spacing] = total$k;
#endfor
}
