import type { Equation, NodeForm } from '../../hierarchy/equation.js';
import type { MatrixEntry } from '../../math/complex-matrix.js';
import type { KernelRuntime } from './tables.js';

/** All that the generated code depends on. Equations of the same shape share one module. */
export type KernelShape = EquationShape & KernelRuntime;

export interface EquationShape {
  form: NodeForm;
  dimension: number;
  /** The real and imaginary parts of H that can be non-zero; undefined if they are too many to unroll. */
  hamiltonian: HamiltonianPart[] | undefined;
  /** For two levels, the entries that any edge's operator has. */
  twoLevelPattern: Position[] | undefined;
  dephasing: boolean;
  jumps: boolean;
  shifts: boolean;
}

export interface Position {
  row: number;
  column: number;
}

export interface HamiltonianPart extends Position {
  part: 're' | 'im';
}

const MOST_UNROLLED_PARTS = 4096;

/** Row by row, where H or a drive has a non-zero part. */
export function hamiltonianParts({ dimension, hamiltonian, drives }: Equation): HamiltonianPart[] {
  const parts: HamiltonianPart[] = [];
  const matrices = [hamiltonian, ...drives];
  for (let k = 0; k < dimension * dimension; k++) {
    for (const part of ['re', 'im'] as const) {
      if (matrices.some((matrix) => matrix[part][k] !== 0)) {
        parts.push({ row: Math.floor(k / dimension), column: k % dimension, part });
      }
    }
  }
  return parts;
}

/** Of a node. */
export function columnsOf({ form, dimension }: KernelShape): number {
  return form === 'density' ? dimension : 1;
}

export function entryAt(entries: MatrixEntry[], { row, column }: Position): MatrixEntry | undefined {
  return entries.find((entry) => entry.row === row && entry.column === column);
}

export function shapeOf(equation: Equation): EquationShape {
  const parts = hamiltonianParts(equation);
  const shifts = equation.terms.some(({ shift }) => shift !== 0);
  const twoLevel = equation.form === 'density' && equation.dimension === 2 && !shifts;
  const used = [0, 1, 2, 3]
    .map((k) => ({ row: k >> 1, column: k & 1 }))
    .filter((position) => equation.operators.some((entries) => entryAt(entries, position)));
  return {
    form: equation.form,
    dimension: equation.dimension,
    hamiltonian: parts.length <= MOST_UNROLLED_PARTS ? parts : undefined,
    twoLevelPattern: twoLevel ? used : undefined,
    dephasing: equation.dephasing.some((rate) => rate !== 0),
    jumps: equation.jumps.length > 0,
    shifts,
  };
}
