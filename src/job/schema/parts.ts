import * as z from 'zod';
import { LIMITS } from '../../input/limits.js';
import { LADDER_OPERATORS, SPIN_OPERATORS } from '../../model/operators.js';

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const count = z.int().nonnegative();
export const ordinal = z.int().min(1);

export const listOf = <Entry extends z.ZodType>(entry: Entry) => z.array(entry).max(LIMITS.listEntries);

const numbers = z.array(z.number()).min(1).max(LIMITS.listEntries);
const rows = z.array(z.array(z.number()).max(LIMITS.sites)).min(1).max(LIMITS.sites);

export const path = z.string().min(1).describe('A path, relative to the job file.');
export const fileReference = z.strictObject({ file: path });

/** What a `{ file }` holds. `prepareJob` replaces it by the contents. */
export type FileKind = 'matrix' | 'list' | 'vectors';
export const FILE_KINDS = new Map<z.core.$ZodType, FileKind>();

function fileOf<Keys extends z.ZodRawShape>(kind: FileKind, keys: Keys) {
  const array = z.string().optional().describe('Which array of an NPZ or JSON file.');
  const schema = z.strictObject({ file: path, array, ...keys });
  FILE_KINDS.set(schema, kind);
  return schema;
}

const units = z.string().optional().describe('The energy unit of the file. Left out, its heading tells.');
const column = z.union([ordinal, z.string()]);

const complexParts = <Part extends z.ZodType>(part: Part) =>
  z.strictObject({ re: part.describe('The real part.'), im: part.optional().describe('The imaginary part.') });

/** A list of real numbers. */
export const realList = z.union([
  numbers,
  fileOf('list', { units, column: column.optional().describe('By number from 1, or by label.') }),
]);

/** [x, y, z] for each site. Read them with `vectorsOf`. */
export const vectors = z.union([
  listOf(z.array(z.number()).length(3)).min(1),
  fileOf('vectors', {
    columns: z.array(column).length(3).optional().describe('Those of x, y and z, by number from 1 or by label.'),
  }),
]);

/** A list of complex numbers. */
export const complexList = z.union([numbers, complexParts(numbers)]);

const dimension = z.int().min(1).max(LIMITS.sites).optional();

const elementary = [
  rows,
  complexParts(rows),
  fileOf('matrix', {
    units,
    layout: z
      .enum(['matrix', 'labelled', 'list'])
      .optional()
      .describe('Only the elements; with site numbers around them; or rows of i, j and value.'),
  }),
  z.enum([...SPIN_OPERATORS, ...LADDER_OPERATORS]),
  z.strictObject({
    identity: dimension.describe('The identity on this many levels.'),
    destroy: dimension.describe('The lowering operator a of an oscillator with this many levels.'),
    create: dimension.describe('a†'),
    number: dimension.describe('a†a'),
    position: dimension.describe('(a + a†)/√2'),
    momentum: dimension.describe('i(a† − a)/√2'),
  }),
  z.strictObject({
    site: ordinal.optional().describe('|n⟩⟨n|, counted from 1.'),
    from: ordinal.optional().describe('The n of |m⟩⟨n|.'),
    to: ordinal.optional().describe('The m of |m⟩⟨n|.'),
  }),
] as const;

/** One factor of a tensor product. */
export const factor = z.union(elementary);

const product = z.strictObject({
  coefficient: z.number().optional().describe('Multiplies the product; 1 by default.'),
  tensor: listOf(factor).min(1).describe('One operator for each subsystem. The last index runs fastest.'),
  plus_adjoint: z.boolean().optional().describe('Adds the Hermitian conjugate of this term.'),
});

/** An operator, wherever a job has one. Read it with `matrixOf`. */
export const matrix = z.union([
  ...elementary,
  product,
  z.strictObject({ sum: listOf(product).min(1).describe('Tensor products to add up.') }),
]);

/** A task's `observables`. Read them with `observablesOf`. */
export const observables = z
  .record(z.string(), matrix)
  .describe('Operators A by name. The result has Tr(A ρ) for each.');

export type MatrixInput = z.infer<typeof matrix>;
export type ComplexListInput = z.infer<typeof complexList>;
export type RealListInput = z.infer<typeof realList>;
export type VectorsInput = z.infer<typeof vectors>;
