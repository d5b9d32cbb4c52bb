import type { Expansion } from '../../bath/types.js';
import { couplingWidth, rotationOf } from '../../hierarchy/spectrum.js';
import { modesOf } from '../../hierarchy/system.js';
import type { Model } from '../../model/model.js';

interface WeightRequest {
  depth: number;
  /** The effect below which a further quantum is not worth keeping. */
  negligible: number;
  span: number;
  /** The system's largest Bohr frequency. */
  frequency: number;
}

/**
 * `hierarchy.weights`, [bath][mode], that let each mode hold about the quanta it needs. The n-th quantum changes a mode's
 * effect by x^(n−1)/n!, with x = |c| ΔQ² / |γ + i·detuning|²: Matsubara terms need one or two, slow modes the whole depth.
 */
export function modeWeights(
  model: Model,
  expansions: Expansion[],
  { depth, negligible, span, frequency }: WeightRequest,
) {
  const needs = expansions.map((expansion, bath) => {
    const { couplings } = model.baths[bath];
    // With one bath on each site, a coherence feels two.
    const coupling = Math.min(2, couplings.length) * couplingWidth(couplings[0]) ** 2;
    const modes = modesOf({ baths: [expansion] });
    return modes.map(({ amplitude, group }) => {
      const decay = Math.min(...group.map((k) => modes[k].decay));
      const detuning = Math.max(0, Math.min(...group.map((k) => rotationOf(modes[k], modes))) - frequency);
      const strength = (amplitude * coupling) / (decay ** 2 + detuning ** 2 + span ** -2);
      let quanta = 1;
      for (let effect = strength / 2; quanta < depth && effect > negligible; effect *= strength / (quanta + 1))
        quanta++;
      return quanta;
    });
  });
  const most = Math.max(...needs.flat());
  return needs.map((bath) => bath.map((quanta) => Math.max(1, Math.floor((4 * most) / (quanta + 0.5)) / 4)));
}

/** A rule of thumb: the depth grows with the logarithm of the tolerance and with √|c| ΔQ / γ of the slowest mode. */
export function likelyDepth(model: Model, expansions: Expansion[], tolerance: number): number {
  const ratios = expansions.flatMap((expansion, bath) => {
    const width = couplingWidth(model.baths[bath].couplings[0]);
    return modesOf({ baths: [expansion] }).map(({ amplitude, decay }) => (Math.sqrt(amplitude) * width) / decay);
  });
  return Math.max(2, Math.round(-Math.log10(tolerance) * (1 + 1.7 * Math.min(10, Math.max(0, ...ratios)))));
}
