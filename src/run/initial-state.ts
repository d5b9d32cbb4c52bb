import type { Heom } from '../engine/heom.js';
import type { HierarchyState } from '../engine/propagation.js';
import { InputError } from '../errors.js';
import {
  addScaled,
  type ComplexMatrix,
  entriesOf,
  hermitianParts,
  packHermitian,
  unpackHermitian,
} from '../math/complex-matrix.js';
import type { InitialState, Model } from '../model/model.js';

export function requireInitial({ initial }: Model): InitialState {
  if (!initial) throw new InputError('initial', 'it is missing', 'Add, for example, initial: { site: 1 }');
  return initial;
}

/** The job's initial operator as A + iB, with B left out when it is zero, and the site that its bath has relaxed to. */
export function initialParts(model: Model): { parts: ComplexMatrix[]; relaxedOn: number | undefined } {
  const initial = requireInitial(model);
  const [hermitian, antiHermitian] = hermitianParts(initial.density);
  const parts = entriesOf(antiHermitian).length > 0 ? [hermitian, antiHermitian] : [hermitian];
  if (initial.bath === 'thermal') return { parts, relaxedOn: undefined };
  const entries = entriesOf(initial.density);
  if (entries.length !== 1 || entries[0].row !== entries[0].column) {
    throw new InputError(
      'initial.bath',
      'a relaxed bath needs a single occupied site',
      'Give initial.site, or use a thermal bath',
    );
  }
  return { parts, relaxedOn: entries[0].row };
}

export function initialState(model: Model, heom: Heom): HierarchyState {
  const { parts, relaxedOn } = initialParts(model);
  return heom.prepare(parts.map((part) => [{ top: packHermitian(part), relaxedOn }]));
}

/** A + iB from the packed parts of `initialState`, one after the other. */
export function joinParts(packed: Float64Array, size: number): ComplexMatrix {
  const hermitian = unpackHermitian(packed, size);
  return packed.length > size * size
    ? addScaled(hermitian, unpackHermitian(packed.subarray(size * size), size), 0, 1)
    : hermitian;
}
