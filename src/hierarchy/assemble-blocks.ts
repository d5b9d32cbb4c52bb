import type { MatrixEntry } from '../math/complex-matrix.js';
import { AllowedElements, type Place } from './allowed-elements.js';
import { BlockBuilder } from './block-builder.js';
import { type Elements, productMap } from './block-maps.js';
import type { BlockEquation } from './blocks.js';
import type { HierarchyIndex, TierCoupling } from './indices.js';
import type { Superoperator } from './superoperator.js';
import { type AdoTree, lastEntry, upSlot } from './tree.js';

export interface BlockProblem {
  /** N, the number of the system's states. */
  size: number;
  /** What acts on every ADO alike. */
  local: Superoperator;
  /** Each acts on every ADO, times its field. */
  drives: Superoperator[];
  indices: HierarchyIndex[];
  /** Its modes are the indices. */
  tree: AdoTree;
  /** The elements of the top ADO that may be non-zero at the start. */
  start: Place[];
  /** The top ADO joins even and odd numbers of fermions, as d†ρ does. */
  odd?: boolean;
}

/** An equation, and which elements of which ADO its nodes hold. Node 0 is the top ADO. */
export interface BlockHierarchy {
  equation: BlockEquation;
  size: number;
  tree: AdoTree;
  /** By ADO; −1 for one that stays zero. */
  nodeOf: Int32Array;
  /** The elements of an ADO, as they are stored: row by row. */
  elementsOf(ado: number): Elements;
  /** By ADO: its fermionic quanta. */
  fermions: Uint16Array;
}

/** The equation of `HierarchyIndex`, on those elements alone that can be reached from the start. */
export function assembleBlocks(problem: BlockProblem): BlockHierarchy {
  const { size, tree, indices } = problem;
  const fermions = quantaIn(
    tree,
    indices.map(({ fermionic }) => fermionic),
  );
  const { shapes, shapeOf } = shapesOf(problem);
  const builder = new BlockBuilder();
  const nodeOf = new Int32Array(tree.count).fill(-1);
  for (let ado = 0; ado < tree.count; ado++) {
    const { length } = shapes[shapeOf[ado]].row;
    if (length > 0) nodeOf[ado] = builder.addNode(length, rateOf(problem, ado, 're'));
  }
  addEdges(builder, problem, { shapes, shapeOf, nodeOf, fermions });
  const equation = builder.finish({ driveCount: problem.drives.length });
  return { equation, size, tree, nodeOf, fermions, elementsOf: (ado) => shapes[shapeOf[ado]] };
}

/** For each ADO, its quanta in the modes that are counted. */
function quantaIn(tree: AdoTree, counted: boolean[]): Uint16Array {
  const quanta = new Uint16Array(tree.count);
  for (let ado = 1; ado < tree.count; ado++) {
    const entry = lastEntry(tree, ado);
    quanta[ado] = quanta[tree.down[entry]] + (counted[tree.mode[entry]] ? 1 : 0);
  }
  return quanta;
}

/** Σ n_k rate_k */
function rateOf({ tree: { downStart, mode, quanta }, indices }: BlockProblem, ado: number, part: 're' | 'im'): number {
  let sum = 0;
  for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++)
    sum += quanta[entry] * indices[mode[entry]].rate[part];
  return sum;
}

/** The distinct lists of elements, and which of them each ADO has. */
function shapesOf({ size, local, drives, indices, tree, start }: BlockProblem) {
  const charged = indices.map(({ fermionic, above, below }) => fermionic || above.operator !== below.operator);
  const tiers = quantaIn(tree, charged).reduce((most, quanta) => Math.max(most, quanta));
  const allowed = new AllowedElements({ size, local: [local, ...drives].flat(), indices, start, tiers });
  const kindOf = new Uint32Array(tree.count);
  for (let ado = 1; ado < tree.count; ado++) {
    const entry = lastEntry(tree, ado);
    kindOf[ado] = allowed.step(kindOf[tree.down[entry]], allowed.charges[tree.mode[entry]]);
  }
  const shapes: Elements[] = [];
  const known = new Map<string, number>();
  const shapeOfKind = allowed.kinds.map(({ blocks }, kind) => {
    const key = Uint32Array.from(blocks).sort().join();
    const shape = known.get(key) ?? shapes.push(allowed.elements(kind)) - 1;
    known.set(key, shape);
    return shape;
  });
  return { shapes, shapeOf: kindOf.map((kind) => shapeOfKind[kind]) };
}

/** `factor` times a superoperator, whose maps between shapes are made as they are needed. */
interface MapFamily {
  superoperator: Superoperator;
  factor: number;
  drive?: number;
  /** By target shape × shapes + source shape. */
  made: Map<number, number>;
}

function familyOf(superoperator: Superoperator, drive?: number): MapFamily {
  return { superoperator, factor: 1, drive, made: new Map() };
}

/** Couplings that differ by a real factor share their maps. */
function couplingFamilies(): (coupling: TierCoupling, rightSign: number) => MapFamily {
  const known = new Map<MatrixEntry[], Map<string, MapFamily>>();
  return ({ operator, left, right }, rightSign) => {
    const parts = [left.re, left.im, rightSign * right.re, rightSign * right.im];
    const factor = parts.reduce((largest, part) => (Math.abs(part) > Math.abs(largest) ? part : largest));
    const unit = parts.map((part) => part / factor || 0);
    const families = known.get(operator) ?? new Map<string, MapFamily>();
    const family =
      families.get(unit.join()) ??
      familyOf([
        { re: unit[0], im: unit[1], left: operator },
        { re: unit[2], im: unit[3], right: operator },
      ]);
    known.set(operator, families.set(unit.join(), family));
    return { ...family, factor };
  };
}

interface Storage extends Pick<BlockHierarchy, 'nodeOf' | 'fermions'> {
  shapes: Elements[];
  shapeOf: Uint32Array;
}

function addEdges(builder: BlockBuilder, problem: BlockProblem, { shapes, shapeOf, nodeOf, fermions }: Storage): void {
  const { local, drives, indices, tree } = problem;
  const { downStart, upStart, mode, quanta } = tree;
  const parity = problem.odd ? 1 : 0;
  const within = [familyOf(local), ...drives.map((drive, number) => familyOf(drive, number))];
  const [identity, rotation] = [familyOf([{ re: 1, im: 0 }]), familyOf([{ re: 0, im: 1 }])];
  const shared = couplingFamilies();
  // By the parity of p + the fermionic quanta, then by index.
  const [above, below] = (['above', 'below'] as const).map((side) =>
    [-1, 1].map((sign) => indices.map((index) => shared(index[side], index.fermionic ? sign : 1))),
  );
  const connect = (
    target: number,
    source: number,
    { superoperator, factor, drive, made }: MapFamily,
    weight: number,
  ) => {
    if (nodeOf[source] < 0 || weight * factor === 0) return;
    const key = shapeOf[target] * shapes.length + shapeOf[source];
    let map = made.get(key);
    if (map === undefined) {
      map = builder.addMap(productMap(shapes[shapeOf[target]], shapes[shapeOf[source]], superoperator, drive));
      made.set(key, map);
    }
    builder.addEdge(nodeOf[target], nodeOf[source], map, weight * factor);
  };
  /** The sign that an index gets from passing the fermions of an ADO in the modes before it. */
  const signOf = (ado: number, k: number) => {
    if (!indices[k].fermionic) return 1;
    let passed = parity;
    for (let entry = downStart[ado]; entry < downStart[ado + 1] && mode[entry] < k; entry++) {
      if (indices[mode[entry]].fermionic) passed++;
    }
    return passed % 2 ? -1 : 1;
  };

  for (let ado = 0; ado < tree.count; ado++) {
    if (nodeOf[ado] < 0) continue;
    const side = (parity + fermions[ado]) % 2;
    for (const family of within) connect(ado, ado, family, 1);
    connect(ado, ado, rotation, -rateOf(problem, ado, 'im'));
    for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++) {
      const k = mode[entry];
      const lower = tree.down[entry];
      const weight = signOf(lower, k) * Math.sqrt(quanta[entry]);
      connect(ado, lower, below[side][k], weight);
      for (const { offset, rate } of indices[k].links) {
        const slot = upSlot(tree, lower, k + offset);
        if (slot < 0) continue;
        const arrival = signOf(lower, k + offset) * Math.sqrt(quanta[tree.upEntry[slot]]);
        connect(ado, tree.up[slot], identity, -rate * weight * arrival);
      }
    }
    for (let slot = upStart[ado]; slot < upStart[ado + 1]; slot++) {
      const entry = tree.upEntry[slot];
      connect(ado, tree.up[slot], above[side][mode[entry]], signOf(ado, mode[entry]) * Math.sqrt(quanta[entry]));
    }
  }
}
