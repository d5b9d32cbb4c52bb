import { integralOf, interpolate, piecesThrough } from '../../math/interpolation.js';
import { finiteOrNull } from '../../math/vector.js';
import { timeGrid } from '../../model/time-grid.js';
import type { TaskContext } from '../../run/task.js';
import type { Correlation } from './correlation.js';
import type { Curve } from './diffusion.js';
import { paced } from './green-kubo.js';
import { resultUnits } from './lattice.js';
import { augmentedEquation, type MoriEquation, settlingTime } from './mori.js';
import type { MoriOutput, TransportOutput } from './output.js';
import type { TransportSpec } from './schema.js';

const DEFAULT_BAND = 0.01;
/** Past `time.end`, an extension takes longer steps than the output's once it would have more points than this. */
const MOST_EXTENDED_POINTS = 10_000;

interface Memory {
  correlation: Correlation;
  equation: MoriEquation;
  curve: Curve;
  /** In engine units; null where there is none to settle on. */
  diffusion: number | null;
  /** ⟨J⟩² */
  offset: number;
  time: number[];
}

/** The Mori kernels, their lifetimes, and C from a truncated kernel. */
export async function memoryOutput(
  context: TaskContext<TransportSpec>,
  memory: Memory,
): Promise<Pick<TransportOutput, 'mori' | 'augmented' | 'extended'>> {
  const { equation, curve, diffusion } = memory;
  const running = integralOf(piecesThrough(curve.time, curve.re));
  const horizon = curve.time[curve.time.length - 1];
  const band = context.spec.band ?? DEFAULT_BAND;
  const settled = diffusion ? settlingTime((time) => interpolate(running, time), horizon, diffusion, band) : null;
  const mori = { ...moriOutput(context, memory, equation, settled), settling_time: settled };
  return {
    mori,
    extended: await extendedOutput(context, memory, mori.lifetime),
    ...(context.spec.augmented && (await augmentedOutput(context, memory, mori.lifetime))),
  };
}

function moriOutput(
  { spec, model }: TaskContext<TransportSpec>,
  { time, diffusion }: Memory,
  { end, kernelAt, diffusionAt }: MoriEquation,
  reference: number | null,
): MoriOutput {
  const known = (of: (at: number) => number) => time.map((at) => (at <= end ? finiteOrNull(of(at)) : null));
  const lifetime = diffusion ? settlingTime(diffusionAt, end, diffusion, spec.band ?? DEFAULT_BAND) : null;
  const unit = resultUnits(model).diffusion;
  return {
    kernel: { re: known((at) => kernelAt(at).re), im: known((at) => kernelAt(at).im) },
    diffusion: known((at) => (at > 0 ? unit * diffusionAt(at) : Number.NaN)),
    lifetime,
    ratio: lifetime !== null && reference ? lifetime / reference : null,
  };
}

async function extendedOutput(
  context: TaskContext<TransportSpec>,
  { equation, diffusion, offset, time: simulated }: Memory,
  lifetime: number | null,
): Promise<TransportOutput['extended']> {
  const { spec, model, warn } = context;
  const cutoff = Math.min(spec.cutoff ?? (lifetime || Infinity), equation.end);
  if (spec.cutoff !== undefined && spec.cutoff > cutoff * (1 + 1e-9)) {
    warn(`The kernel is known up to t = ${cutoff.toPrecision(4)}, which takes the place of task.cutoff.`);
  }
  const { extend_to: end } = spec;
  const time = end ? timeGrid(end, Math.max(simulated[1] ?? end, end / MOST_EXTENDED_POINTS)) : simulated;
  const { re, im } = await paced(context, equation.propagate(cutoff, time));
  const units = resultUnits(model);
  const truncated = equation.diffusionAt(cutoff);
  const grows = re.some((value, k) => !(Math.hypot(value, im[k]) <= 2 * Math.hypot(re[0], im[0])));
  if (grows && (spec.cutoff || end)) {
    warn(
      `With the kernel cut off at t = ${cutoff.toPrecision(4)}, the extended current grows. Choose a longer cutoff.`,
    );
  } else if (spec.cutoff && diffusion && !(Math.abs(truncated / diffusion - 1) <= (spec.band ?? DEFAULT_BAND))) {
    const percent = (100 * Math.abs(truncated / diffusion - 1)).toPrecision(2);
    warn(`With the kernel cut off at t = ${cutoff.toPrecision(4)}, the extended current misses D by ${percent}%.`);
  }
  const scaled = (values: number[], shift: number) =>
    values.map((value) => finiteOrNull((value + shift) * units.current));
  return {
    cutoff,
    time,
    current: { re: scaled(re, offset), im: scaled(im, 0) },
    diffusion: grows ? null : finiteOrNull(truncated * units.diffusion),
  };
}

async function augmentedOutput(
  context: TaskContext<TransportSpec>,
  memory: Memory,
  plainLifetime: number | null,
): Promise<Pick<TransportOutput, 'augmented'>> {
  const { model, exponents, warn } = context;
  const equation = await paced(context, augmentedEquation(memory.correlation));
  if (!equation) {
    warn("The current's derivative is proportional to the current, so there is no augmented projector.");
    return {};
  }
  const dependent = model.baths.some(
    ({ densities }, bath) => exponents[bath].terminator !== 0 || densities.some(({ type }) => type === 'drude'),
  );
  if (dependent) {
    warn(
      'The augmented kernel depends on the expansion of the bath: the norm of its projector, augmented.curvature, holds the bath’s C(0), which is infinite for a Drude density or a terminator. D does not.',
    );
  }
  const [value, , curvature] = memory.correlation.samples;
  return {
    augmented: {
      ...moriOutput(context, memory, equation, plainLifetime),
      curvature: -curvature.re[0] / value.re[0],
      depends_on_expansion: dependent,
    },
  };
}
