import { tailsOf, valueAt } from '../../math/panel-row.js';
import { norm, product, realIdentity } from '../../math/real-matrix.js';
import { factorise, inverse, solveFactored, spectralNorm } from '../../math/real-matrix-solve.js';
import { each, type Steps } from '../steps.js';
import { type SmoothMap, scalesOf } from './smooth-map.js';

const PROBES_PER_PANEL = 24;
const FEWEST_PROBES = 200;
/** The generator counts as noise once its relative error may reach this. */
const MEANINGLESS = 0.1;
/** How fast noise varies over a panel. A slow map's derivative is that much noisier than the map. */
const NOISE_RADIANS = 4;
/** A spike is a peak of ‖R‖ this many times its median until then. */
const SPIKE_HEIGHT = 3;

interface Diagnosis {
  /** Sign changes of det C. */
  singularTimes: number[];
  /** Peaks of the generator at which det C keeps its sign. */
  spikeTimes: number[];
  /** From here to the end C is so ill-conditioned that its noise swamps the generator. Nothing is reported past it. */
  unreliableFrom: number | undefined;
}

interface Probe {
  time: number;
  sign: number;
  /** ‖R‖ */
  height: number;
  /** ‖C⁻¹‖ */
  gain: number;
}

/** Where the generator Ċ C⁻¹ is singular, spiked or noise. `noise` is the error of one element of C. */
export function* diagnose(map: SmoothMap, noise: number): Steps<Diagnosis> {
  const unit = realIdentity(map.size);
  const signAt = (time: number) => factorise(valueAt(map.value, time)).sign;
  const probe = (time: number): Probe => {
    const factors = factorise(valueAt(map.value, time));
    if (factors.sign === 0) return { time, sign: 0, height: Infinity, gain: Infinity };
    const inverted = solveFactored(factors, unit);
    return {
      time,
      sign: factors.sign,
      height: norm(product(valueAt(map.slope, time), inverted)),
      gain: norm(inverted),
    };
  };
  const count = Math.max(FEWEST_PROBES, PROBES_PER_PANEL * map.value.coefficients.length);
  const grid = Array.from({ length: count + 1 }, (_, k) => (k * map.end) / count);
  const all = yield* each(grid, probe);

  // Sought from the end, since near an isolated pole C is ill-conditioned only for a moment.
  const tails = tailsOf(map.value);
  const roughness = Math.max(1, NOISE_RADIANS / (map.value.width * scalesOf(map).slope));
  const noiseAt = (time: number) => roughness * Math.max(noise, tails[Math.floor(time / map.value.width)] ?? 0);
  const reliable = all.findLastIndex(({ time, gain }) => gain * noiseAt(time) < MEANINGLESS) + 1;
  const probes = all.slice(0, reliable);

  const spikes: Probe[] = [];
  for (let k = 1; k + 1 < reliable; k++) {
    const [before, here, after] = probes.slice(k - 1, k + 2);
    if (before.sign !== after.sign || here.height <= before.height || here.height < after.height) continue;
    const earlier = probes.slice(0, k).map(({ height }) => height);
    if (here.height <= SPIKE_HEIGHT * earlier.sort((a, b) => a - b)[k >> 1] || here.height * map.end < 1e-6) continue;
    spikes.push(climb(probe, before, here, after));
    yield 1;
  }
  // A peak with the other sign is a pair of poles that the grid stepped over.
  const isCrossing = (spike: Probe) => spike.sign === -probes[Math.floor((spike.time / map.end) * count)].sign;
  const signed = [...probes, ...spikes.filter(isCrossing)].filter(({ sign }) => sign).sort((a, b) => a.time - b.time);
  const changes = signed.slice(1).flatMap((after, k) => (after.sign === signed[k].sign ? [] : [[signed[k], after]]));
  return {
    singularTimes: yield* each(changes, ([before, after]) => {
      let [low, high] = [before.time, after.time];
      while (high - low > 1e-10 * map.end) {
        if (signAt((low + high) / 2) === before.sign) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      return (low + high) / 2;
    }),
    spikeTimes: spikes.filter((spike) => !isCrossing(spike)).map(({ time }) => time),
    unreliableFrom: all[reliable]?.time,
  };
}

/** The first pole that an error of this size in C could move by a tenth of its time: C is that near singular well before. */
export function firstLoosePole(map: SmoothMap, poles: number[], error: number): number | undefined {
  const isNearSingular = (time: number) => !(error * spectralNorm(inverse(valueAt(map.value, time))) <= 1);
  return poles.find((pole) => [0.9, 0.95].every((share) => isNearSingular(share * pole)));
}

/** Narrows a bracket of a peak by golden sections; stops early where det C turns out to have the other sign. */
function climb(probe: (time: number) => Probe, before: Probe, start: Probe, after: Probe): Probe {
  let [low, best, high] = [before.time, start, after.time];
  for (let round = 0; round < 16 && best.sign === before.sign; round++) {
    const later = high - best.time > best.time - low;
    const trial = probe(best.time + 0.382 * ((later ? high : low) - best.time));
    if (trial.height > best.height || trial.sign !== before.sign) {
      [low, best, high] = later ? [best.time, trial, high] : [low, trial, best.time];
    } else if (later) high = trial.time;
    else low = trial.time;
  }
  return best;
}
