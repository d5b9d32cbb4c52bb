// The coefficients that join an ADO to the tiers below and above it (see assemble.ts).
import type { SystemMode } from '../system.js';
import { type ClusterAdo, type ClusterAdos, isAllowed, lifetime } from './cluster-ados.js';
import type { Selection } from './selection.js';

/** Which index of an element is on a bath's site: the ket, the bra, or both. */
export const KET = 1;
export const BRA = 2;

/** −i √n (down δ_ket − down* δ_bra) */
export function fromBelow({ downRe, downIm }: SystemMode, quanta: number, side: number) {
  const [ket, bra] = [side & KET ? 1 : 0, side & BRA ? 1 : 0];
  return { re: Math.sqrt(quanta) * downIm * (ket + bra), im: Math.sqrt(quanta) * downRe * (bra - ket) };
}

/** −i √n up (δ_ket − δ_bra), with n the quanta of the ADO above. */
export function fromAbove({ up }: SystemMode, quanta: number, side: number) {
  return { re: 0, im: side === KET + BRA ? 0 : Math.sqrt(quanta) * (side === KET ? -up : up) };
}

/** The bath of one site is half of what a coherence feels, and the other half is dropped with it more often than not. */
const CLOSURE_STRENGTH = 1.3;

/**
 * What is left of an ADO above that the threshold drops: −n c G on the one below, as if it followed at once with its
 * lifetime G. Without this the end of the ladder reflects, and errors are two or three times as large.
 */
export class Closure {
  readonly #selection: Selection;

  constructor(selection: Selection) {
    this.#selection = selection;
  }

  /** Whether it applies to this mode of an ADO above. The job's own limits leave nothing, and nothing may grow. */
  applies({ baths }: ClusterAdos, above: number[], mode: SystemMode): boolean {
    return (
      mode.group.length === 1 && mode.up * mode.downRe > 0 && isAllowed(baths, above, this.#selection.library.limits)
    );
  }

  /** `quanta` are those of the ADO above. A population does not feel the tier above. */
  rate({ damping, rung }: ClusterAdo, mode: SystemMode, quanta: number, side: number) {
    const { request, distances } = this.#selection;
    const square = request.sides * (rung + mode.amplitude) + distances.strongest.coupling ** 2 / 2;
    const strength = side === KET + BRA ? 0 : request.sides === 2 ? CLOSURE_STRENGTH : 1;
    const factor = -strength * quanta * mode.up * lifetime(damping + mode.decay, square);
    return { re: factor * mode.downRe, im: factor * (side === KET ? mode.downIm : -mode.downIm) };
  }
}
