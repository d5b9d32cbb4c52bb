import { InputError } from '../../errors.js';
import { finiteOrNull } from '../../math/vector.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { frequenciesFor } from '../../solvers/spectra/grids.js';
import { each } from '../../solvers/steps.js';
import type { Curve } from './diffusion.js';
import { fitDecay } from './fits.js';
import { paced } from './green-kubo.js';
import { type Kubo, kuboTransform, windowCumulants } from './kubo.js';
import { resultUnits } from './lattice.js';
import type { Spectra } from './output.js';
import type { TransportSpec } from './schema.js';

/** The fits run twice as far as the last time at which C_Kubo is above this share of its start. */
const DECAYED = 1e-3;

export function kuboOf(context: TaskContext<TransportSpec>, curve: Curve, temperature: number): Promise<Kubo> {
  const highest = Math.max(frequenciesOf(context).at(-1) ?? 0, context.spec.window?.[1] ?? 0);
  return paced(context, kuboTransform(curve, temperature, highest * context.model.units.energy));
}

/** In the job's energy unit. */
export function frequenciesOf(setting: TaskSetting<TransportSpec>): number[] {
  const frequencies = { from: 0, ...setting.spec.frequencies };
  if (frequencies.from >= 0) return frequenciesFor({ ...setting, spec: { frequencies } });
  throw new InputError('task.frequencies.from', `${frequencies.from} is negative`, 'Start from 0: σ(−ω) is σ(ω)*');
}

/** The Kubo transform, the conductivity, the cumulants of the Kubo kernel, and the fits. */
export async function spectraOutput(
  context: TaskContext<TransportSpec>,
  kubo: Kubo,
  { time, temperature, stated }: { time: number[]; temperature: number; stated: [number, number] | undefined },
): Promise<Spectra> {
  const { model, warn } = context;
  const { energy } = model.units;
  const units = resultUnits(model);
  const frequency = frequenciesOf(context);
  const to = frequency[frequency.length - 1];
  const transforms = await paced(
    context,
    each(frequency, (at) => kubo.transformAt(at * energy)),
  );
  const kernels = transforms.map((transform, k) => kubo.kernelAt(frequency[k] * energy, transform));
  const scale = units.mobility / temperature;

  const reliable = Number((kubo.balancedUpTo(Math.max(to, stated?.[1] ?? 0) * energy) / energy).toPrecision(12));
  const window = stated ?? [0, reliable];
  if (reliable < window[1] * (1 - 1e-9)) {
    warn(
      `Above a frequency of ${Number(reliable.toPrecision(3))} the spectrum breaks detailed balance, so the cumulants of K(ω) depend on the expansion of the bath. Add terms, or narrow task.window.`,
    );
  }
  const cumulants = windowCumulants(kubo, window[0] * energy, window[1] * energy);
  return {
    frequency,
    conductivity: { re: transforms.map(({ re }) => re * scale), im: transforms.map(({ im }) => im * scale) },
    kubo: {
      current: time.map((at) => kubo.correlationAt(at) * units.current),
      kernel: { re: kernels.map(({ re }) => finiteOrNull(re)), im: kernels.map(({ im }) => finiteOrNull(im)) },
      reliable_to: reliable,
      window,
      mean: cumulants ? cumulants.mean / energy : null,
      variance: cumulants ? cumulants.variance / energy ** 2 : null,
    },
    fits: fitsOutput(context, kubo, time),
  };
}

function fitsOutput({ spec, model }: TaskContext<TransportSpec>, kubo: Kubo, time: number[]): Spectra['fits'] {
  const start = kubo.correlationAt(0);
  const end = Math.min(kubo.end, spec.fit_end ?? 2 * kubo.lastTimeAbove(DECAYED * start));
  const { drude, drudeSmith, cosines } = fitDecay((at) => kubo.correlationAt(at) / start, end);
  const scale = start * resultUnits(model).current;
  const misfit = ({ residual, valueAt }: typeof drude | typeof cosines) => ({
    residual,
    current: time.map((at) => scale * valueAt(at)),
  });
  return {
    end,
    drude: { rate: drude.rate, ...misfit(drude) },
    drude_smith: { c: drudeSmith.c, rate: drudeSmith.rate, ...misfit(drudeSmith) },
    damped_cosines: {
      amplitudes: cosines.terms.map(({ amplitude }) => amplitude),
      frequencies: cosines.terms.map(({ frequency }) => frequency / model.units.energy),
      rates: cosines.terms.map(({ rate }) => rate),
      ...misfit(cosines),
    },
  };
}
