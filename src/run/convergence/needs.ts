// How many quanta each mode needs, from the physics. Trials that all lack a process agree with each other, so the search
// believes none that falls short of these.
import { type SharpMode, sharpModesOf } from '../../bath/sharp-modes.js';
import type { Expansion } from '../../bath/types.js';
import { rotationOf } from '../../hierarchy/spectrum.js';
import { modesOf, type SystemMode } from '../../hierarchy/system.js';
import { type BathMode, type Bridge, phononBridge, quantaToPlace, solventBridge } from './bridges.js';
import type { Reach, Transition } from './transitions.js';

/** The system, as the baths' modes meet it. */
export interface Surroundings {
  reaches: Reach[];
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
  /** With fewer, a transition that matters may not show. */
  bridge: number;
  /** One quantum more might yet show. */
  isDoubtful: boolean;
  oscillates: boolean;
  /** On the first index of a sharp mode: its Huang–Rhys factor, and the levels that it needs as an oscillator. */
  sharp?: SharpMode & { strength: number; levels: number; centre: number };
}

/** Effects below these shares of the tolerance need no quantum, and no test of one. */
const NEGLIGIBLE = 1 / 3;
const BEYOND_DOUBT = 1 / 100;
/** A mode that needs many quanta shares the depth with the others, and gets a margin for that. */
const MANY_QUANTA = 4;
const MANY_QUANTA_MARGIN = 1.4;
const MOST_QUANTA = 2000;

/** [bath][mode] */
export function needsOf(expansions: Expansion[], around: Surroundings): Need[][] {
  const { tolerance, transitions = [] } = around;
  return expansions.map((expansion, bath) => {
    const modes = modesOf({ baths: [expansion] });
    const sharpModes = sharpModesOf(expansion.exponents);
    const { spread } = around.reaches[bath];
    const cancelling = cancellationOf(modes);
    return modes.map(({ amplitude, group }, index) => {
      const decay = Math.min(...group.map((k) => modes[k].decay));
      const rotation = Math.min(...group.map((k) => rotationOf(modes[k], modes)));
      const mode = { bath, amplitude, decay, rotation };
      const oscillates = rotation > decay / 2;
      const strength = strengthOf(mode, around, oscillates);
      const phonons = phononBridge(mode, oscillates ? transitions : [], tolerance);
      const bridge = oscillates ? phonons.quanta : strength > 1 ? solventBridge(mode, transitions, tolerance) : 0;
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
      const factor = (sharp.coupling / sharp.frequency) ** 2;
      const levels = levelsOf(factor, sharp.occupation, phonons, around.reaches[bath], tolerance);
      return { ...need, sharp: { ...sharp, strength: factor * spread, ...levels } };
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
function strengthOf({ bath, amplitude, decay, rotation }: BathMode, around: Surroundings, oscillates: boolean): number {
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
 * A sudden shift by √S swings an oscillator out to 4S quanta, and level n of a shifted one reaches to (√n + √S)². A long
 * bridge therefore takes fewer levels if they are counted from the equilibrium of the state that it ends in.
 */
function levelsOf(factor: number, occupation: number, bridge: Bridge, { height, range }: Reach, tolerance: number) {
  const thermal = Math.log(1 / tolerance) / Math.log1p(1 / occupation) / 2;
  const choices = (range && bridge.level > 1 ? [0, 0.5, 1] : [0]).map((share) => {
    const centre = Number((share * bridge.lower).toFixed(2)) + 0;
    const farthest = range ? Math.max(...range.map((q) => Math.abs(q - centre) + Math.abs(q))) : 2 * Math.sqrt(height);
    const swing = (1 + farthest * Math.sqrt(factor)) ** 2 + 1;
    const shift = range ? Math.abs(bridge.lower - centre) : Math.sqrt(height);
    const bridged = quantaToPlace(bridge.level, shift ** 2 * factor, bridge.width / 3) + 2;
    return { centre, levels: Math.ceil(Math.max(swing, bridged) + thermal) };
  });
  return choices.reduce((best, choice) => (choice.levels < best.levels ? choice : best));
}
