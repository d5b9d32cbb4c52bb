import { applyBlocks } from '../../hierarchy/block-algebra.js';
import { type BlockEquation, nodeOffset, stateSize } from '../../hierarchy/blocks.js';
import { largestMagnitude } from '../../math/vector.js';
import { type Batch, REGISTERS, type Stage } from '../backend.js';

/** The registers of a block equation, in plain JavaScript. */
export class HostBlocks {
  readonly registers: Float64Array[][];
  readonly #equation: BlockEquation;
  readonly #probes: number[];

  constructor(equation: BlockEquation, { members, probes }: Batch) {
    this.#equation = equation;
    this.#probes = probes;
    const register = () => Array.from({ length: members }, () => new Float64Array(stateSize(equation)));
    this.registers = Array.from({ length: REGISTERS }, register);
  }

  stage({ input, output, base, scale, shift, baseWeight, sum, fields }: Stage): void {
    this.registers[input].forEach((x, member) => {
      const [y, b] = [this.registers[output][member], baseWeight === 0 ? x : this.registers[base][member]];
      const rate = applyBlocks(this.#equation, x, fields);
      for (let k = 0; k < x.length; k++) y[k] = scale * rate[k] + shift * x[k] + baseWeight * b[k];
      if (!sum) return;
      const total = this.registers[sum.register][member];
      for (let k = 0; k < x.length; k++) total[k] = (sum.keep ? total[k] : 0) + sum.input * x[k] + sum.output * y[k];
    });
  }

  measure(register: number): number {
    const largest = Math.max(...this.registers[register].map(largestMagnitude));
    return Number.isNaN(largest) ? Infinity : largest;
  }

  record(register: number): Float64Array {
    const at = (node: number) => nodeOffset(this.#equation, node);
    const probed = (state: Float64Array) => this.#probes.flatMap((node) => [...state.subarray(at(node), at(node + 1))]);
    return Float64Array.from(this.registers[register].flatMap(probed));
  }
}
