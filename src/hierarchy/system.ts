import { quadratureExponents } from '../bath/rotating/pairs.js';
import type { Exponents, Mode, ModeLink } from '../bath/types.js';
import type { ComplexMatrix } from '../math/complex-matrix.js';
import type { Channel, Drive } from '../model/model.js';

/** A system whose baths have been expanded: all that a hierarchy is built from. */
export interface OpenSystem {
  hamiltonian: ComplexMatrix;
  /** Independent baths; `coupling: sites` gives one for each site. A rotating-wave bath also acts through its `quadrature`. */
  baths: { coupling: ComplexMatrix; quadrature?: ComplexMatrix; exponents: Exponents }[];
  channels: Channel[];
  drives: Drive[];
}

/** A hierarchy index. Its links and its group count over all the system's modes. */
export interface SystemMode extends Mode {
  bath: number;
  /** Those of its row of Γ. */
  links: ModeLink[];
  /** The modes that links join it to, itself included. */
  group: number[];
  /** |c| of its group: how strongly it joins two tiers, squared. */
  amplitude: number;
}

/** The hierarchy indices, bath by bath. */
export function modesOf({ baths }: { baths: { exponents: Exponents }[] }): SystemMode[] {
  const all: SystemMode[] = [];
  baths.forEach(({ exponents: { modes, links } }, bath) => {
    const first = all.length;
    const groups = modes.map((_, k) => [k]);
    for (const { row, column } of links) {
      const joined = [...new Set([...groups[row], ...groups[column]])];
      for (const k of joined) groups[k] = joined;
    }
    modes.forEach((mode, k) => {
      const members = groups[k].map((l) => modes[l]);
      const up = Math.hypot(...members.map(({ up }) => up));
      const down = Math.hypot(...members.flatMap(({ downRe, downIm }) => [downRe, downIm]));
      all.push({
        ...mode,
        bath,
        links: links.flatMap(({ row, column, rate }) =>
          row === k ? { row: first + k, column: first + column, rate } : [],
        ),
        group: groups[k].map((l) => first + l),
        amplitude: up * down,
      });
    });
  });
  return all;
}

/**
 * For each hierarchy index, the operators through which it acts, with its coefficients for each: only one has an `up`.
 * Operators count the couplings, then the identity, then the quadratures.
 */
export function routesOf({ baths }: OpenSystem): (Mode & { operator: number })[][] {
  let last = baths.length;
  return baths.flatMap(({ exponents, quadrature }, bath) => {
    if (!quadrature) return exponents.modes.map((mode) => [{ ...mode, operator: bath }]);
    const [operator, turned] = [++last, quadratureExponents(exponents).modes];
    return exponents.modes.map((mode, k) => [
      { ...mode, operator: bath },
      { ...turned[k], operator },
    ]);
  });
}
