import { type Complex, complex } from '../../math/complex.js';
import { type Oscillator, responseAt } from '../densities/oscillator.js';
import { appendPair, singleMode } from '../exponents.js';
import type { Exponents } from '../types.js';
import { type BosePole, cotangentWithout, exactShare } from './bose.js';

/** Poles closer than this in x = rate/2kT are linked, since apart their amplitudes would be large and opposite. */
const LINK_DISTANCE = Math.PI / 4;

/** The mode through which linked Bose poles reach an oscillator, and the oscillator's −Im `down` there. */
interface Inlet {
  oscillator: Oscillator;
  linked: BosePole[];
  row: number;
  down: number;
}

/**
 * C(t) = −Σ Res j(z) [cot(z/2kT) − i] e^(−zt) over the densities' own poles and the given poles of the Bose function,
 * where j(z) = iJ(−iz) = χ(−z) − χ(z) and χ is `responseAt`. Where an own pole p and a Bose pole ν are close, their
 * singular parts sum to the divided difference (e^(−pt) − e^(−νt))/(p − ν), which a link gives without cancellation.
 */
export function residueExponents(densities: Oscillator[][], temperature: number, poles: BosePole[]): Exponents {
  const exponents: Exponents = { modes: [], links: [], terminator: 0 };
  const unit = 2 * temperature;
  const inlets = densities.flatMap((oscillators) => {
    const points = oscillators.flatMap((oscillator) => positionsOf(oscillator, unit));
    const share = exactShare(points, poles);
    return oscillators.map((oscillator) => appendOwn(exponents, oscillator, unit, poles, share));
  });
  const coupled = inlets.filter(({ down }) => down !== 0);
  for (const pole of poles) appendBose(exponents, pole, unit, coupled);
  return exponents;
}

function positionsOf({ decay, splitting = 0 }: Oscillator, unit: number): Complex[] {
  const half = Math.sqrt(Math.abs(splitting));
  return [half, -half].map((offset) =>
    splitting > 0 ? complex((decay + offset) / unit) : complex(decay / unit, offset / unit),
  );
}

function appendOwn(
  exponents: Exponents,
  oscillator: Oscillator,
  unit: number,
  poles: BosePole[],
  share: number,
): Inlet {
  const { decay, strength, splitting } = oscillator;
  const points = positionsOf(oscillator, unit);
  const linked = poles.filter(({ position }) => points.some((x) => Math.hypot(x.re - position, x.im) < LINK_DISTANCE));
  const cot = (x: Complex) => cotangentWithout(x, poles, linked, share);
  const row = exponents.modes.length;
  if (splitting === undefined) {
    const mode = singleMode(decay, complex(strength * cot(points[0]).re, -strength));
    exponents.modes.push(mode);
    return { oscillator, linked, row, down: -mode.downIm };
  }
  const { mean, slope } = meanAndSlope(cot, points);
  const even = complex((-strength * slope) / unit);
  appendPair(exponents, { decay, splitting, even, odd: complex(strength * mean, -strength) });
  return { oscillator, linked, row: row + 1, down: -exponents.modes[row + 1].downIm };
}

/** The mean and the divided difference of a real function over two real or conjugate points, which may coincide. */
function meanAndSlope(f: (x: Complex) => Complex, [upper, lower]: Complex[]): { mean: number; slope: number } {
  const centre = (upper.re + lower.re) / 2;
  const smallest = 1e-6 * Math.min(centre, 1);
  if (upper.re - centre > smallest) {
    const [above, below] = [f(upper).re, f(lower).re];
    return { mean: (above + below) / 2, slope: (above - below) / (upper.re - lower.re) };
  }
  const step = Math.max(upper.im, smallest);
  const { re, im } = f(complex(centre, step));
  return { mean: re, slope: im / step };
}

function appendBose({ modes, links }: Exponents, pole: BosePole, unit: number, inlets: Inlet[]) {
  const decay = pole.position * unit;
  const residue = pole.weight * unit;
  const near = inlets.filter(({ linked }) => linked.includes(pole));
  let regular = 0;
  for (const inlet of inlets) {
    regular += responseAt(inlet.oscillator, decay) - (near.includes(inlet) ? 0 : responseAt(inlet.oscillator, -decay));
  }
  if (near.length === 0) {
    modes.push(singleMode(decay, complex(residue * regular)));
    return;
  }
  // Balanced, unless that would make a link faster than the decay.
  const scale = Math.min(Math.sqrt(residue / Math.abs(regular)), ...near.map(({ down }) => decay / Math.abs(down)));
  for (const { row, down } of near) links.push({ row, column: modes.length, rate: down * scale });
  modes.push({ decay, up: regular * scale, downRe: residue / scale, downIm: 0 });
}
