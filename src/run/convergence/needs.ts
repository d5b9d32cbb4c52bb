// How many quanta each mode needs, from the physics. Trials that all lack a process agree with each other, so the search
// believes none that falls short of these.
import { type SharpMode, sharpModesOf } from '../../bath/sharp-modes.js';
import type { Expansion } from '../../bath/types.js';
import { rotationOf } from '../../hierarchy/spectrum.js';
import { modesOf, type SystemMode } from '../../hierarchy/system.js';
import type { Transition } from './transitions.js';

/** The system, as the baths' modes meet it. */
export interface Surroundings {
  /** For each bath: see `reachOf`. */
  reaches: { spread: number; height: number }[];
  /** Undefined for a large system. */
  transitions: Transition[] | undefined;
  /** The system's largest Bohr frequency. */
  frequency: number;
  span: number;
  tolerance: number;
}

export interface Need {
  /** With these, its last level is all but empty. 0 for a bath that cannot act. */
  quanta: number;
  /** The most that it gives or takes in one transition that matters. */
  bridge: number;
  /** One quantum more might yet show. */
  isDoubtful: boolean;
  oscillates: boolean;
  /** On the first index of a sharp mode: its Huang–Rhys factor, and the levels that it needs as an oscillator. */
  sharp?: SharpMode & { strength: number; levels: number };
}

/** Effects below these shares of the tolerance need no quantum, no test of one, and no bridge. */
const NEGLIGIBLE = 1 / 3;
const BEYOND_DOUBT = 1 / 100;
const NO_BRIDGE = 1 / 10;
/** A mode that needs many quanta shares the depth with the others, and gets a margin for that. */
const MANY_QUANTA = 4;
const MANY_QUANTA_MARGIN = 1.4;
const MOST_QUANTA = 2000;
const LONGEST_BRIDGE = 60;

interface Vibration {
  bath: number;
  /** |c|, κ and Ω of c·e^(−κt ∓ iΩt). */
  amplitude: number;
  decay: number;
  rotation: number;
}

/** [bath][mode] */
export function needsOf(expansions: Expansion[], around: Surroundings): Need[][] {
  const { tolerance } = around;
  return expansions.map((expansion, bath) => {
    const modes = modesOf({ baths: [expansion] });
    const sharpModes = sharpModesOf(expansion.exponents);
    const { spread, height } = around.reaches[bath];
    const cancelling = cancellationOf(modes);
    return modes.map(({ amplitude, group }, index) => {
      const decay = Math.min(...group.map((k) => modes[k].decay));
      const rotation = Math.min(...group.map((k) => rotationOf(modes[k], modes)));
      const mode = { bath, amplitude, decay, rotation };
      const oscillates = rotation > decay / 2;
      const strength = strengthOf(mode, around, oscillates);
      const bridge = oscillates ? phononBridge(mode, around) : strength > 1 ? solventBridge(mode, around) : 0;
      // The n-th quantum changes the mode's effect by x^(n−1)/n!.
      let [quanta, logarithm] = [1, Math.log((cancelling * strength) / 2)];
      while (
        quanta < MOST_QUANTA &&
        (logarithm > Math.log(NEGLIGIBLE * tolerance) || (bridge > 1 && quanta <= bridge))
      ) {
        logarithm += Math.log(strength / (++quanta + 1));
      }
      if (quanta >= MANY_QUANTA) quanta = Math.min(MOST_QUANTA, Math.ceil(MANY_QUANTA_MARGIN * quanta));
      const isDoubtful = logarithm > Math.log(BEYOND_DOUBT * tolerance) || bridge > 1;
      const need: Need = { quanta: spread > 0 ? quanta : 0, bridge, isDoubtful, oscillates };
      const sharp = sharpModes.find(({ first }) => first === index);
      if (!sharp) return need;
      const square = (sharp.coupling / sharp.frequency) ** 2;
      const levels = levelsOf(square * height, sharp.occupation, bridge, tolerance);
      return { ...need, sharp: { ...sharp, strength: square * spread, levels } };
    });
  });
}

/** (Σ|c| / |Σc|)². A fit's terms may be large and opposite, and truncating one of them then spoils what they cancel. */
function cancellationOf(modes: SystemMode[]): number {
  const sum = (part: (mode: SystemMode) => number) => modes.reduce((total, mode) => total + part(mode), 0);
  const sizes = sum(({ up, downRe, downIm }) => Math.abs(up) * Math.hypot(downRe, downIm));
  const whole = Math.hypot(
    sum(({ up, downRe }) => up * downRe),
    sum(({ up, downIm }) => up * downIm),
  );
  return Math.min(100, (sizes / whole) ** 2 || 1);
}

/** x = |c| ΔQ² / |κ + i·detuning|²: a Matsubara term has a small one, and a slow or resonant mode a large one. */
function strengthOf(
  { bath, amplitude, decay, rotation }: Vibration,
  around: Surroundings,
  oscillates: boolean,
): number {
  const { reaches, transitions, frequency, span } = around;
  const response = (width: number, detuning: number) => amplitude / (width ** 2 + detuning ** 2 + span ** -2);
  if (!oscillates || !transitions) return reaches[bath].spread * response(decay, Math.max(0, rotation - frequency));
  return transitions.reduce(
    (most, { gap, dephasing, baths }) =>
      Math.max(most, 4 * baths[bath].mixing * response(decay + dephasing, rotation - gap)),
    1.5 * reaches[bath].spread * response(decay, rotation),
  );
}

/**
 * The energy gap law: n quanta bridge a gap E with the squared amplitude |Q_ab|² E² s (s ΔQ²)^(n−1) / n!, where s is the
 * mode's Huang–Rhys factor. Each n up to the gap is taken to be in resonance, since other modes may make up the rest.
 */
function phononBridge({ bath, amplitude, decay, rotation }: Vibration, around: Surroundings): number {
  const quantum = Math.hypot(decay, rotation);
  const factor = (Math.SQRT1_2 * amplitude) / quantum ** 2;
  let longest = 0;
  for (const { gap, shift, baths, duration, dephasing } of around.transitions ?? []) {
    const { mixing, displacement } = baths[bath];
    let square = mixing * gap ** 2 * factor;
    for (let n = 1; n <= Math.min(LONGEST_BRIDGE, Math.ceil((gap + shift) / quantum)); n++) {
      const moved = 2 * square * duration * Math.min(duration, 1 / (n * decay + dephasing));
      if (moved > NO_BRIDGE * around.tolerance) longest = Math.max(longest, n);
      square *= (factor * (displacement + 4 * mixing)) / (n + 1);
    }
  }
  return longest;
}

/** Marcus theory: a slow mode of variance σ² bridges a gap E by a rare fluctuation, and n tiers reach only 2σ√n. */
function solventBridge({ bath, amplitude }: Vibration, around: Surroundings): number {
  let longest = 0;
  for (const { gap, shift, baths, duration } of around.transitions ?? []) {
    const { mixing, displacement } = baths[bath];
    const spread = displacement + 4 * mixing;
    const variance = amplitude * spread;
    const density = Math.exp(-(Math.max(0, gap - shift) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
    const moved = 2 * Math.PI * ((mixing * gap ** 2) / spread) * density * duration;
    if (moved > NO_BRIDGE * around.tolerance) longest = Math.max(longest, Math.ceil(gap ** 2 / (4 * variance)));
  }
  return Math.min(LONGEST_BRIDGE, longest);
}

/** A sudden shift swings an oscillator out to 4S quanta, and level n of a shifted one reaches to (√n + √S)². */
function levelsOf(factor: number, occupation: number, bridge: number, tolerance: number): number {
  const swing = 4 * factor + 4 * Math.sqrt(factor) + 2;
  const thermal = Math.log(1 / tolerance) / Math.log1p(1 / occupation) / 2;
  return Math.ceil(Math.max(swing, (Math.sqrt(bridge) + Math.sqrt(factor)) ** 2 + 1) + thermal);
}
