// QuTiP's ADOs as a hierarchy of blocks: the same labels, scaled (Shi et al. 2009) while the engine holds them.
import { assembleBlocks, type BlockHierarchy } from '../../hierarchy/assemble-blocks.js';
import { stateSize } from '../../hierarchy/blocks.js';
import type { HierarchyIndex } from '../../hierarchy/indices.js';
import { type Superoperator, superoperatorFrom } from '../../hierarchy/superoperator.js';
import { type AdoTree, growTree, lastEntry } from '../../hierarchy/tree.js';
import { complex, conjugate, magnitude, plus, times } from '../../math/complex.js';
import { adjoint, entriesOf, type MatrixEntry } from '../../math/complex-matrix.js';
import { type Exponent, entriesFrom, type Generator, matrixFrom, type Pairs, type QutipProblem } from './problem.js';

export function superoperatorOf(generator: Generator, size: number): Superoperator {
  if (!('hamiltonian' in generator)) return superoperatorFrom(entriesFrom(generator, size), size);
  const entries = entriesOf(matrixFrom(generator.hamiltonian, size));
  return [
    { re: 0, im: -1, left: entries },
    { re: 0, im: 1, right: entries },
  ];
}

const mostQuanta = ({ type, levels = Infinity }: Exponent) => (type === 'boson' ? levels - 1 : 1);

/** How many ADOs there are up to a depth. */
export function countLabels(exponents: Exponent[], depth: number): number {
  const withQuanta = exponents.reduce(
    (counts, exponent) =>
      counts.map((_, tier) => counts.slice(Math.max(0, tier - mostQuanta(exponent)), tier + 1).reduce((a, b) => a + b)),
    Array.from({ length: depth + 1 }, (_, tier): number => (tier ? 0 : 1)),
  );
  return withQuanta.reduce((a, b) => a + b);
}

/** An index, and the factor by which each of its quanta scales an ADO. */
function indexOf(exponent: Exponent, coupling: MatrixEntry[], dagger: MatrixEntry[]): HierarchyIndex & { up: number } {
  const [left, right] =
    exponent.type === 'boson'
      ? [-1, 1].map((sign) => plus(times(exponent.real, complex(0, sign)), exponent.imaginary))
      : [times(exponent.amplitude, complex(0, -1)), times(conjugate(exponent.partner), complex(0, 1))];
  const up = Math.sqrt(Math.max(magnitude(left), magnitude(right))) || 1;
  const fermionic = exponent.type !== 'boson';
  return {
    ...{ up, fermionic, rate: exponent.rate, links: [] },
    above: {
      operator: exponent.type === '-' ? dagger : coupling,
      left: complex(0, -up),
      right: complex(0, fermionic ? -up : up),
    },
    below: {
      operator: exponent.type === '+' ? dagger : coupling,
      left: times(left, complex(1 / up)),
      right: times(right, complex(1 / up)),
    },
  };
}

/** The tree's ADOs in QuTiP's order: by ascending label, with the first exponent the most significant. */
function inLabelOrder({ count, downStart, mode, quanta }: AdoTree): number[] {
  return Array.from({ length: count }, (_, ado) => ado).sort((a, b) => {
    let [i, j] = [downStart[a], downStart[b]];
    for (; i < downStart[a + 1] && j < downStart[b + 1]; i++, j++) {
      const difference = mode[j] - mode[i] || quanta[i] - quanta[j];
      if (difference) return difference;
    }
    return downStart[a + 1] - i - (downStart[b + 1] - j);
  });
}

export class LabelledHierarchy {
  readonly blocks: BlockHierarchy;
  /** The start, as the engine holds it. */
  readonly start: Float64Array;
  readonly #order: number[];
  /** By ADO of the tree: QuTiP's ADO over the engine's. */
  readonly #scales: Float64Array;

  constructor(problem: QutipProblem, depth: number, start: Pairs) {
    const { size, exponents } = problem;
    const matrices = problem.operators.map((pairs) => matrixFrom(pairs, size));
    const [couplings, daggers] = [matrices.map(entriesOf), matrices.map(adjoint).map(entriesOf)];
    const indices = exponents.map((exponent) =>
      indexOf(exponent, couplings[exponent.operator], daggers[exponent.operator]),
    );
    const tree = growTree(exponents.length, {
      modeRange: (tier, lastMode) => [Math.max(0, lastMode), tier < depth ? exponents.length : 0],
      admit: ({ tier, mode, quanta }) => tier <= depth && quanta <= mostQuanta(exponents[mode]),
    });
    this.#order = inLabelOrder(tree);
    this.#scales = new Float64Array(tree.count).fill(1);
    for (let ado = 1; ado < tree.count; ado++) {
      const entry = lastEntry(tree, ado);
      this.#scales[ado] = this.#scales[tree.down[entry]] * indices[tree.mode[entry]].up * Math.sqrt(tree.quanta[entry]);
    }
    const top = entriesOf(matrixFrom(start, size));
    const local = superoperatorOf(problem.generator, size);
    const drives = problem.drives.map(({ generator }) => superoperatorOf(generator, size));
    const assembled = (extra: Superoperator) =>
      assembleBlocks({
        ...{ size, drives, indices, tree, odd: problem.oddParity },
        local: [...local, ...extra],
        start: top.length > 0 ? top : [{ row: 0, column: 0 }],
      });
    this.blocks = assembled([]);
    let held = this.#held(start);
    if (!held) {
      // The lower ADOs have elements that ρ cannot reach. A term of weight 0 that joins all states makes room for them.
      const joined = Array.from({ length: size }, (_, row) => ({ row, column: 0, re: 1, im: 0 }));
      this.blocks = assembled([{ re: 0, im: 0, left: joined }]);
      held = this.#held(start);
    }
    this.start = held as Float64Array;
  }

  /** Writes the first `count` ADOs of a state, or of its top node, as whole matrices in QuTiP's order and scaling. */
  export(state: Float64Array, count: number, target: Pairs): void {
    this.#forEachElement(count, (stored, whole, scale) => {
      target[whole] = scale * state[stored];
      target[whole + 1] = scale * state[stored + 1];
    });
  }

  /** Undefined if some element that is not zero has no place. */
  #held(ados: Pairs): Float64Array | undefined {
    const state = new Float64Array(stateSize(this.blocks.equation));
    const left = ados.slice();
    this.#forEachElement(ados.length / (2 * this.blocks.size ** 2), (stored, whole, scale) => {
      state[stored] = ados[whole] / scale;
      state[stored + 1] = ados[whole + 1] / scale;
      left[whole] = left[whole + 1] = 0;
    });
    return left.every((value) => value === 0) ? state : undefined;
  }

  #forEachElement(count: number, visit: (stored: number, whole: number, scale: number) => void): void {
    const { size, nodeOf, equation } = this.blocks;
    for (let label = 0; label < count; label++) {
      const ado = this.#order[label];
      if (nodeOf[ado] < 0) continue;
      const { row, column } = this.blocks.elementsOf(ado);
      const first = equation.nodeStart[nodeOf[ado]];
      for (let k = 0; k < row.length; k++) {
        visit(2 * (first + k), 2 * ((label * size + row[k]) * size + column[k]), this.#scales[ado]);
      }
    }
  }
}
