import { InputError } from '../errors.js';
import { type Complex, complex } from '../math/complex.js';
import type { ComplexListInput, RealListInput, VectorsInput } from './schema/parts.js';

export function complexListOf(input: ComplexListInput, key: string): Complex[] {
  const { re, im } = Array.isArray(input) ? { re: input, im: undefined } : input;
  if (im && im.length !== re.length) {
    throw new InputError(key, `re has ${re.length} numbers but im has ${im.length}`, 'Give both the same length');
  }
  return re.map((value, k) => complex(value, im?.[k]));
}

/** A list with one number for each site. */
export function siteListOf(input: RealListInput, key: string, size: number): number[] {
  if (!Array.isArray(input)) throw new InputError(key, 'a file cannot be read here', 'Give the numbers themselves');
  if (input.length === size) return input;
  throw new InputError(key, `there are ${input.length} numbers for ${size} sites`, 'Give one for each site');
}

/** Like `siteListOf`, for numbers that cannot be negative. */
export function siteWeightsOf(input: RealListInput, key: string, size: number): number[] {
  const weights = siteListOf(input, key, size);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative < 0) return weights;
  throw new InputError(`${key}.${negative}`, `got ${weights[negative]}`, 'Give a number of at least 0');
}

/** One [x, y, z] for each site. */
export function vectorsOf(input: VectorsInput, key: string, size: number): number[][] {
  if (!Array.isArray(input)) throw new InputError(key, 'a file cannot be read here', 'Give the numbers themselves');
  if (input.length === size) return input;
  throw new InputError(key, `there are ${input.length} vectors for ${size} sites`, 'Give one [x, y, z] for each site');
}
