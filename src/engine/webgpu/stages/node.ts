import nodeSource from '../../../../shaders/stages/node.wgsl?raw';
import { type Equation, nodeSize } from '../../../hierarchy/equation.js';
import { entriesOf } from '../../../math/complex-matrix.js';
import { TILE_NODES as LANES, type StageKernel, stageCode, usedOperators } from './kernel.js';
import { Rounds } from './node-rounds.js';
import { actionOf, localAction } from './superoperator.js';

/** A thread holds a node, its derivative and six numbers for each operator, and GPUs give it at most 255 registers. */
const MOST = { size: 64, operators: 10, products: 4000, terms: 2 ** 16 - 1 };

export function suitsNodeKernel(equation: Equation): boolean {
  const { terms, hamiltonian, drives, jumps, operators, dimension, form } = equation;
  if (nodeSize(equation) > MOST.size || terms.length > MOST.terms || terms.some(({ shift }) => shift)) return false;
  const used = usedOperators(equation).map((operator) => operators[operator]);
  const entries = [hamiltonian, ...drives].flatMap(entriesOf).length + 4 * used.flat().length;
  const jumpProducts = jumps.reduce((count, { operator }) => count + 2 * entriesOf(operator).length ** 2, 0);
  return (
    used.length <= MOST.operators && 4 * (form === 'ket' ? 1 : dimension) * entries + jumpProducts <= MOST.products
  );
}

/** One thread for each node: see node.wgsl. */
export function nodeKernel(equation: Equation): StageKernel {
  const size = nodeSize(equation);
  const operators = usedOperators(equation);
  const constants = new Constants();
  const rounds = new Rounds(equation, operators);
  const products = {
    firstRound: roundCode(equation, operators, constants, true),
    furtherRound: roundCode(equation, operators, constants, false),
  };
  const matrices = constants.values();
  const shape = { lanes: LANES, operators: operators.length, constantVectors: matrices.length / 4 };
  return {
    code: stageCode(nodeSource, { ...shape, ...products, drives: equation.drives.length, valueSize: 1, values: size }),
    valueSize: 1,
    packing: { lanes: LANES, tileSize: LANES * size, places: new Uint32Array(size).map((_, e) => e * LANES) },
    cost: Object.values(products).join().split('*').length + 4 * size,
    matrices,
    uniformMatrices: true,
    entries: Float32Array.from([0, 0, ...equation.terms.flatMap(({ re, im }) => [re, im])]),
    elementWords: { matrices: 4, entries: 2, rows: 1, links: 1 },
    threads: ({ count }) => LANES * Math.ceil(count / LANES),
    graphWords: (into, from) => rounds.words(into, from),
    graph: (part) => rounds.graph(part),
  };
}

/** The numbers in the products. They are uniforms, so that a sweep over them compiles once. */
class Constants {
  readonly #indices = new Map<number, number>();

  /** The WGSL that adds value × factors. */
  product(value: number, ...factors: string[]): string {
    const size = Math.fround(Math.abs(value));
    if (size !== 1) {
      const index = this.#indices.get(size) ?? this.#indices.size;
      this.#indices.set(size, index);
      factors.unshift(`matrices[${index >> 2}].${'xyzw'[index % 4]}`);
    }
    return `${value < 0 ? '-' : '+'}= ${factors.join(' * ')};`;
  }

  values(): Float32Array<ArrayBuffer> {
    const values = new Float32Array(4 * Math.ceil((this.#indices.size || 1) / 4));
    values.set([...this.#indices.keys()]);
    return values;
  }
}

/** The statements that add column `source` of a matrix, times `factors`, to the derivative. */
function columnCode(matrix: Float64Array, size: number, source: number, constants: Constants, factors: string[]) {
  return Array.from({ length: size }, (_, target) => matrix[target * size + source]).flatMap((value, target) =>
    value === 0 ? [] : `rate[${target}] ${constants.product(value, ...factors)}`,
  );
}

/** The products of one round of edges, and `withOwn`, those within the node: all in the order of their sources. */
function roundCode(equation: Equation, operators: number[], constants: Constants, withOwn: boolean): string {
  const size = nodeSize(equation);
  // What the real and the imaginary part of an edge's coefficient multiply.
  const actions = operators.map((index) => {
    const operator = equation.operators[index];
    const timesI = operator.map((entry) => ({ ...entry, re: -entry.im, im: entry.re }));
    return [actionOf(equation, operator), actionOf(equation, timesI)];
  });
  const local = [localAction(equation), ...equation.drives.map((drive) => actionOf(equation, entriesOf(drive)))];
  const lines: string[] = [];
  for (let element = 0; element < size; element++) {
    if (withOwn) {
      const y = `y[${element}]`;
      const products = local.flatMap((matrix, tag) =>
        columnCode(matrix, size, element, constants, tag > 0 ? [`field(${tag})`, y] : [y]),
      );
      lines.push(`if OWN { ${y} = input[at + ${element} * LANES]; ${products.join(' ')} }`);
    }
    for (const [k, parts] of actions.entries()) {
      for (const edge of [0, 1]) {
        const products = parts.flatMap((matrix, part) =>
          columnCode(matrix, size, element, constants, [`term${k}[${2 * edge + part}]`, 'x']),
        );
        if (products.length > 0)
          lines.push(`{ let x = input[source${k}[${edge}] + ${element} * LANES]; ${products.join(' ')} }`);
      }
    }
  }
  return lines.join('\n');
}
