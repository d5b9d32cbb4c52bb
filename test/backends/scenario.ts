// Seeded random equations and programs, and their comparison with the oracle.
import { nodeOffset, stateSize } from '../../src/hierarchy/blocks.js';
import { entriesOf, zeros } from '../../src/math/complex-matrix.js';
import { Random } from '../../src/math/random.js';
import { largestDifference, largestMagnitude } from '../../src/math/vector.js';
import { randomBlocks } from '../support/block-models.js';
import { OracleBackend } from '../support/oracle.js';

const PLAIN = {
  seed: 1,
  form: 'density',
  dimension: 3,
  nodes: 9,
  members: 2,
  /** The shapes of Re H and Im H. */
  re: 'dense',
  im: 'none',
  operators: ['site', 'site', 'site'],
  drives: 0,
  jumps: [],
  dephasing: false,
  shifts: false,
  stages: 8,
};

const list = (length, make) => Array.from({ length }, (_, k) => make(k));

function randomEquation(spec, random, below) {
  const { form, dimension: n, nodes } = spec;
  const part = (shape) => {
    const [row, column] = [below(n), below(n)];
    const present = {
      none: () => false,
      site: (i, j) => i === row && j === row,
      single: (i, j) => i === row && j === column,
      diagonal: (i, j) => i === j,
      ring: (i, j) => (i + 1) % n === j || (j + 1) % n === i,
      sparse: () => random.uniform() < 1.5 / n,
      dense: () => true,
    }[shape];
    const size = shape === 'dense' ? 1 / Math.sqrt(n) : 1;
    return zeros(n).re.map((_, k) => (present(Math.floor(k / n), k % n) ? size * random.normal() : 0));
  };
  const matrix = (re, im = re === 'site' ? 'none' : re) => ({ size: n, re: part(re), im: part(im) });

  const rates = part(spec.dephasing ? 'dense' : 'none');
  const terms = list(4 * spec.operators.length, (k) => ({
    operator: k % spec.operators.length,
    re: k % 4 === 1 ? 0 : random.normal(),
    im: k % 4 === 2 ? 0 : random.normal(),
    shift: spec.shifts ? below(n) : 0,
  }));
  const edgeStart = new Uint32Array(nodes + 1);
  for (let node = 0; node < nodes; node++) edgeStart[node + 1] = edgeStart[node] + (terms.length ? below(5) : 0);
  return {
    form,
    dimension: n,
    nodes,
    hamiltonian: matrix(spec.re, spec.im),
    drives: list(spec.drives, (d) => matrix(d === 0 ? 'dense' : 'sparse')),
    dephasing: rates.map((rate, k) => Math.abs(rate + rates[(k % n) * n + Math.floor(k / n)])),
    jumps: spec.jumps.map((shape) => ({ operator: matrix(shape), rate: random.normal() })),
    damping: Float64Array.from(list(nodes, () => random.uniform())),
    operators: spec.operators.map((shape) => entriesOf(matrix(shape))),
    terms,
    edgeStart,
    edgeSource: Uint32Array.from(list(edgeStart[nodes], () => below(nodes))),
    edgeTerm: Uint32Array.from(list(edgeStart[nodes], () => below(terms.length))),
    spectrum: { decay: 1, frequency: 1 },
  };
}

export function scenarioOf(changes) {
  const spec = { ...PLAIN, ...(changes.form === 'blocks' && { drives: 1 }), ...changes };
  const { nodes } = spec;
  const random = new Random(spec.seed);
  const below = (count) => Math.floor(random.uniform() * count);
  const equation = spec.form === 'blocks' ? randomBlocks(spec) : randomEquation(spec, random, below);
  // Every other state stops short, and the rest of it must be cleared.
  const stateOf = (k) =>
    Float64Array.from(list(nodeOffset(equation, k % 2 ? Math.ceil(nodes / 2) : nodes), () => random.normal()));
  const stageAt = (k) => {
    const [input, output, sum, other] = [0, 1, 2, 3]
      .map((r) => [r, random.uniform()])
      .sort((a, b) => a[1] - b[1])
      .map(([r]) => r);
    return {
      op: 'stage',
      input,
      output,
      base: [sum, output, input, other][k % 4],
      scale: 0.2 * random.normal(),
      shift: random.normal(),
      baseWeight: k === 7 ? 0 : random.normal(),
      sum:
        k % 3 === 2 ? undefined : { register: sum, keep: 1 - (k % 2), input: random.normal(), output: random.normal() },
      fields: list(spec.drives, () => random.normal()),
    };
  };
  return {
    equation,
    batch: { members: spec.members, probes: [nodes - 1, 0, below(nodes)] },
    /** [register][member] */
    states: list(4, (register) => list(spec.members, (member) => stateOf(register + member))),
    program: list(spec.stages, stageAt).flatMap((stage) => [
      stage,
      { op: 'record', register: stage.output },
      { op: 'measure', register: below(4) },
    ]),
  };
}

export async function prepare(backend, { equation, batch, states }) {
  await backend.load(equation, batch);
  for (const [register, members] of states.entries()) {
    for (const [member, values] of members.entries()) {
      await backend.write(register, member, new Float64Array(stateSize(equation)).fill(7));
      await backend.write(register, member, values);
    }
  }
}

/** Everything that a scenario lets one see: records, magnitudes and registers. */
export async function play(backend, scenario) {
  await prepare(backend, scenario);
  const { records, magnitudes } = await backend.execute(scenario.program);
  const seen = [...records, magnitudes];
  for (const [register, members] of scenario.states.entries()) {
    for (const member of members.keys()) seen.push(await backend.read(register, member));
  }
  return seen;
}

/** The largest difference from the oracle, relative to the largest value. A NaN or a wrong shape gives 1. */
export async function errorOn(backend, scenario) {
  const [got, wanted] = [await play(backend, scenario), await play(new OracleBackend(), scenario)];
  if (got.length !== wanted.length || got.some((values, k) => values.length !== wanted[k].length)) return 1;
  const error = largestMagnitude(got.map((values, k) => largestDifference(values, wanted[k])));
  return Number.isNaN(error) ? 1 : error / largestMagnitude(wanted.map(largestMagnitude));
}
