// Small equations that compile to the same kernel as a large one.
import { type AnyEquation, type BlockEquation, nodeOffset, stateSize } from '../../hierarchy/blocks.js';
import { type Equation, nodeSize, type Term } from '../../hierarchy/equation.js';
import { largestMagnitude } from '../../math/vector.js';

/** More than two tiles of nodes, unless that takes more than so many reals. */
const SAMPLE = { nodes: 70, reals: 2 ** 14 };
/** Edges of one kind into one node: more than any kernel takes at once. */
const REPEATS = 5;
/** A block equation may have a map for each node. Beyond so many entries, only maps of a new kind join its sample. */
const MAP_ENTRIES = 2 ** 14;

/**
 * An equation with every operator and kind of edge that this one has. Its edges all have about the strength
 * `spectrum.frequency`, so that a fault in a weak one shows.
 */
export function everyKindOfEdge(equation: AnyEquation): AnyEquation {
  return equation.form === 'blocks' ? everyMap(equation) : everyTerm(equation);
}

function everyTerm(equation: Equation): Equation {
  const { hamiltonian, operators } = equation;
  const strength = largestMagnitude(hamiltonian.re) + largestMagnitude(hamiltonian.im) || 1;
  const sizes = operators.map((entries) => largestMagnitude(entries.map(({ re, im }) => Math.hypot(re, im))) || 1);
  const kinds = new Map<string, Term>();
  const shifts = new Set<number>();
  for (const { operator, re, im, shift } of equation.terms) {
    // Each shift is tried with one operator only, for a ring has N of each.
    const kind = `${operator} ${re !== 0} ${im !== 0} ${shifts.has(shift) ? shift !== 0 : shift}`;
    const size = strength / sizes[operator];
    if (!kinds.has(kind))
      kinds.set(kind, { operator, re: size * Math.sign(re), im: 0.7 * size * Math.sign(im), shift });
    shifts.add(shift);
  }
  const terms = [...kinds.values()];
  const nodes = Math.max(2, Math.min(SAMPLE.nodes, Math.floor(SAMPLE.reals / nodeSize(equation))));
  const edges = Array.from({ length: nodes }, (): number[] => []);
  for (const term of terms.keys()) {
    edges[term % nodes].push(...Array(REPEATS).fill(term));
    edges[nodes - 1].push(term);
  }
  const edgeTerm = Uint32Array.from(edges.flat());
  return {
    ...equation,
    nodes,
    levels: undefined,
    damping: Float64Array.from(edges, (_, node) => (strength * (node + 1)) / nodes),
    terms,
    edgeStart: startsOf(edges.map(({ length }) => length)),
    edgeSource: edgeTerm.map((_, e) => (31 * e + 1) % nodes),
    edgeTerm,
    spectrum: { decay: strength, frequency: strength },
  };
}

function everyMap(equation: BlockEquation): BlockEquation {
  const kinds = new Set<string>();
  let entries = 0;
  const maps = equation.maps.filter(({ target, conjugate, drive }) => {
    const kind = `${drive} ${conjugate?.includes(1)}`;
    const wanted = target.length > 0 && (!kinds.has(kind) || entries + target.length <= MAP_ENTRIES);
    if (wanted) kinds.add(kind);
    if (wanted) entries += target.length;
    return wanted;
  });
  // Each map gets a target of its own. All read nodes 0 and 1, which are as long as the longest needs.
  const sourceSize = maps.reduce((size, { source }) => Math.max(size, largestMagnitude(source) + 1), 1);
  const sizes = [sourceSize, sourceSize, ...maps.map(({ target }) => target[target.length - 1] + 1)];
  const edgeMap = Uint32Array.from({ length: REPEATS * maps.length }, (_, e) => Math.floor(e / REPEATS));
  const strengths = maps.map(({ re, im }) => largestMagnitude(re) + largestMagnitude(im) || 1);
  return {
    form: 'blocks',
    nodes: sizes.length,
    nodeStart: startsOf(sizes),
    damping: Float64Array.from(sizes, (_, node) => (node + 1) / sizes.length),
    maps,
    driveCount: equation.driveCount,
    edgeStart: startsOf([0, 0, ...maps.map(() => REPEATS)]),
    edgeSource: edgeMap.map((_, e) => e % 2),
    edgeMap,
    edgeWeight: Float64Array.from(edgeMap, (map, e) => (1 + (e % REPEATS)) / (REPEATS ** 2 * strengths[map])),
    spectrum: { decay: 1, frequency: 1 },
  };
}

/** The first nodes, with about so many reals, and the edges among them. */
export function firstNodesOf(equation: AnyEquation, reals: number): AnyEquation {
  if (stateSize(equation) <= reals) return equation;
  let nodes = 1;
  while (nodeOffset(equation, nodes) < reals) nodes++;
  const edgeStart = new Uint32Array(nodes + 1);
  const kept = new Uint32Array(equation.edgeStart[nodes]);
  let edges = 0;
  for (let node = 0; node < nodes; node++) {
    for (let e = equation.edgeStart[node]; e < equation.edgeStart[node + 1]; e++) {
      if (equation.edgeSource[e] < nodes) kept[edges++] = e;
    }
    edgeStart[node + 1] = edges;
  }
  const pick = (values: Uint32Array) => kept.subarray(0, edges).map((e) => values[e]);
  const graph = {
    nodes,
    edgeStart,
    edgeSource: pick(equation.edgeSource),
    damping: equation.damping.subarray(0, nodes),
  };
  if (equation.form !== 'blocks')
    return { ...equation, ...graph, edgeTerm: pick(equation.edgeTerm), levels: undefined };
  return {
    ...equation,
    ...graph,
    nodeStart: equation.nodeStart.subarray(0, nodes + 1),
    edgeMap: pick(equation.edgeMap),
    edgeWeight: new Float64Array(edges).map((_, k) => equation.edgeWeight[kept[k]]),
  };
}

function startsOf(counts: number[]): Uint32Array {
  const starts = new Uint32Array(counts.length + 1);
  for (const [k, count] of counts.entries()) starts[k + 1] = starts[k] + count;
  return starts;
}
