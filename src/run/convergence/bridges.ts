// How many quanta a mode needs before a transition across a gap shows at all.
import type { Transition } from './transitions.js';

export interface BathMode {
  bath: number;
  /** |c|, κ and Ω of c·e^(−κt ∓ iΩt). */
  amplitude: number;
  decay: number;
  rotation: number;
}

/** The transition that takes the most of an oscillating mode. */
export interface Bridge {
  /** The level that it reaches, and that level's width over Ω. */
  level: number;
  width: number;
  /** The tiers that put that level in its place. */
  quanta: number;
  /** Q on the state that it ends in. */
  lower: number;
}

/** A transition that moves less than this share of the tolerance needs no bridge. */
const NO_BRIDGE = 1 / 10;
const LONGEST_BRIDGE = 60;

/**
 * The energy gap law: n quanta bridge a gap E with the squared amplitude |Q_ab|² E² s (s ΔQ²)^(n−1) / n!, where s is the
 * mode's Huang–Rhys factor. Each n up to the gap is taken to be in resonance, since other modes may make up the rest.
 */
export function phononBridge(mode: BathMode, transitions: Transition[], tolerance: number): Bridge {
  const quantum = Math.hypot(mode.decay, mode.rotation);
  const factor = (Math.SQRT1_2 * mode.amplitude) / quantum ** 2;
  let longest = { level: 0, width: Infinity, quanta: 0, lower: 0 };
  for (const { gap, shift, baths, duration, dephasing } of transitions) {
    const { mixing, displacement, lower } = baths[mode.bath];
    let square = mixing * gap ** 2 * factor;
    for (let level = 1; level <= Math.min(LONGEST_BRIDGE, Math.ceil((gap + shift) / quantum - 0.25)); level++) {
      const width = level * mode.decay + dephasing + 1 / duration;
      if ((2 * square * duration) / width > NO_BRIDGE * tolerance) {
        const quanta = quantaToPlace(level, factor * displacement, width / quantum);
        if (quanta > longest.quanta) longest = { level, width: width / quantum, quanta, lower };
      }
      square *= (factor * (displacement + 4 * mixing)) / (level + 1);
    }
  }
  return longest;
}

/**
 * The least M for which an oscillator that is shifted by √S, and cut off past M quanta, has this level n within `width`
 * of its place, in units of Ω. The cut moves it by about (m − n) |⟨m|D|n⟩|², with m = M + 1, and a narrow resonance is missed.
 */
export function quantaToPlace(level: number, factor: number, width: number): number {
  const turningPoint = (Math.sqrt(level) + Math.sqrt(factor)) ** 2;
  // |⟨m|D|n⟩|² = e^(−S) S^(m−n) (n!/m!) L_n^(m−n)(S)²
  let weight = Math.exp(-factor);
  for (let m = level + 1; m <= 4 * LONGEST_BRIDGE; m++) {
    weight *= factor / m;
    const moved = (m - level) * weight * laguerre(level, m - level, factor) ** 2;
    if (m > turningPoint && moved < width) return m - 1;
  }
  return 4 * LONGEST_BRIDGE;
}

function laguerre(degree: number, order: number, x: number): number {
  let [previous, current] = [0, 1];
  for (let k = 0; k < degree; k++) {
    [previous, current] = [current, ((2 * k + 1 + order - x) * current - (k + order) * previous) / (k + 1)];
  }
  return current;
}

/** Marcus theory: a slow mode of variance σ² bridges a gap E by a rare fluctuation, and n tiers reach only 2σ√n. */
export function solventBridge({ bath, amplitude }: BathMode, transitions: Transition[], tolerance: number): number {
  let longest = 0;
  for (const { gap, shift, baths, duration } of transitions) {
    const { mixing, displacement } = baths[bath];
    const spread = displacement + 4 * mixing;
    const variance = amplitude * spread;
    const density = Math.exp(-(Math.max(0, gap - shift) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
    const moved = 2 * Math.PI * ((mixing * gap ** 2) / spread) * density * duration;
    if (moved > NO_BRIDGE * tolerance) longest = Math.max(longest, Math.ceil(gap ** 2 / (4 * variance)));
  }
  return Math.min(LONGEST_BRIDGE, longest);
}
