// A plain, slow backend in complex arithmetic, written straight from the definitions of `Equation` and `BlockEquation`.
import { nodeOffset, stateSize } from '../../src/hierarchy/blocks.js';
import { nodeSize } from '../../src/hierarchy/equation.js';
import {
  addScaled,
  adjoint,
  multiply,
  packHermitian,
  scaled,
  unpackHermitian,
  zeros,
} from '../../src/math/complex-matrix.js';

/** A node as a complex matrix; a ket fills the first column. */
function matrixOf({ form, dimension: n }, values, shift = 0) {
  const stored = form === 'density' ? unpackHermitian(values, n) : zeros(n);
  if (form === 'ket') {
    for (let i = 0; i < n; i++) [stored.re[i * n], stored.im[i * n]] = [values[2 * i], values[2 * i + 1]];
  }
  const back = (i) => (i - shift + n) % n;
  const source = (k) => back(Math.floor(k / n)) * n + (form === 'density' ? back(k % n) : k % n);
  return {
    size: n,
    re: stored.re.map((_, k) => stored.re[source(k)]),
    im: stored.im.map((_, k) => stored.im[source(k)]),
  };
}

function applyBlockEquation(equation, state, fields) {
  const { nodeStart, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  const result = new Float64Array(state.length);
  const addProduct = (to, [a, b], from, sign) => {
    const [x, y] = [state[2 * from], sign * state[2 * from + 1]];
    result[2 * to] += a * x - b * y;
    result[2 * to + 1] += a * y + b * x;
  };
  for (let node = 0; node < equation.nodes; node++) {
    for (let k = nodeStart[node]; k < nodeStart[node + 1]; k++) addProduct(k, [-equation.damping[node], 0], k, 1);
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const map = equation.maps[edgeMap[edge]];
      const weight = edgeWeight[edge] * (map.drive === undefined ? 1 : (fields[map.drive] ?? 0));
      map.target.forEach((target, k) => {
        const from = nodeStart[edgeSource[edge]] + map.source[k];
        addProduct(
          nodeStart[node] + target,
          [weight * map.re[k], weight * map.im[k]],
          from,
          map.conjugate?.[k] ? -1 : 1,
        );
      });
    }
  }
  return result;
}

/** L(fields) · state */
export function applyEquation(equation, state, fields = []) {
  if (equation.form === 'blocks') return applyBlockEquation(equation, state, fields);
  const { dimension: n, edgeStart, edgeSource, edgeTerm } = equation;
  const size = nodeSize(equation);
  const nodeAt = (node, shift = 0) => matrixOf(equation, state.subarray(node * size, (node + 1) * size), shift);
  const hamiltonian = fields.reduce((sum, field, d) => addScaled(sum, equation.drives[d], field), equation.hamiltonian);
  const operators = equation.operators.map((entries) => {
    const matrix = zeros(n);
    for (const { row, column, re, im } of entries)
      [matrix.re[row * n + column], matrix.im[row * n + column]] = [re, im];
    return matrix;
  });
  const result = new Float64Array(state.length);
  for (let node = 0; node < equation.nodes; node++) {
    const own = nodeAt(node);
    let x = multiply(hamiltonian, own);
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { operator, re, im, shift } = equation.terms[edgeTerm[edge]];
      x = addScaled(x, multiply(operators[operator], nodeAt(edgeSource[edge], shift)), re, im);
    }
    if (equation.form === 'density') x = addScaled(x, adjoint(x), -1);
    let rate = addScaled(scaled(x, 0, -1), own, -equation.damping[node]);
    if (equation.form === 'ket') {
      for (let i = 0; i < n; i++) result.set([rate.re[i * n], rate.im[i * n]], node * size + 2 * i);
      continue;
    }
    for (const jump of equation.jumps) {
      rate = addScaled(rate, multiply(multiply(jump.operator, own), adjoint(jump.operator)), jump.rate);
    }
    const dephased = (part) => own[part].map((value, k) => value * equation.dephasing[k]);
    result.set(packHermitian(addScaled(rate, { size: n, re: dephased('re'), im: dephased('im') }, -1)), node * size);
  }
  return result;
}

export class OracleBackend {
  name = 'cpu';
  device = 'oracle';
  precision = 'double';
  equation;
  batch;
  registers;

  async load(equation, batch) {
    const unwritten = () => new Float64Array(stateSize(equation)).fill(Number.NaN);
    Object.assign(this, { equation, batch });
    this.registers = [0, 1, 2, 3].map(() => Array.from({ length: batch.members }, unwritten));
  }

  async write(register, member, values, first) {
    if (first === undefined) this.registers[register][member].fill(0);
    this.registers[register][member].set(values, first);
  }

  async read(register, member, first = 0, count = Infinity) {
    return this.registers[register][member].slice(first, first + count);
  }

  async execute(program) {
    const offset = (node) => nodeOffset(this.equation, node);
    const readings = { records: [], magnitudes: [] };
    for (const instruction of program) {
      const members = this.registers[instruction.register];
      if (instruction.op === 'stage') this.#stage(instruction);
      else if (instruction.op === 'measure') {
        readings.magnitudes.push(
          Math.max(...members.map((state) => state.reduce((most, x) => Math.max(most, Math.abs(x)), 0))),
        );
      } else {
        const probed = (state) =>
          this.batch.probes.flatMap((node) => [...state.subarray(offset(node), offset(node + 1))]);
        readings.records.push(Float64Array.from(members.flatMap(probed)));
      }
    }
    return readings;
  }

  #stage({ input, output, base, scale, shift, baseWeight, sum, fields }) {
    const weighted = (weight, value) => (weight === 0 ? 0 : weight * value);
    for (let member = 0; member < this.batch.members; member++) {
      const [x, b] = [this.registers[input][member], this.registers[base][member]];
      const y = applyEquation(this.equation, x, fields).map(
        (rate, k) => scale * rate + shift * x[k] + weighted(baseWeight, b[k]),
      );
      this.registers[output][member] = y;
      if (!sum) continue;
      const total = this.registers[sum.register];
      total[member] = total[member].map((old, k) => weighted(sum.keep, old) + sum.input * x[k] + sum.output * y[k]);
    }
  }

  async dispose() {}
}
