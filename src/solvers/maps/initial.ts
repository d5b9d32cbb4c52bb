import { InputError } from '../../errors.js';
import { type ComplexMatrix, isDiagonal, outer } from '../../math/complex-matrix.js';
import type { TaskSetting } from '../../run/task.js';
import type { Parts } from './basis.js';
import type { MapKind } from './propagate-map.js';

/** `initial`, or else site 1. */
export function initialDensity({ model }: TaskSetting<unknown>): ComplexMatrix {
  return model.initial?.density ?? outer(model.hamiltonian.size, 0);
}

/** The weight of each column of the map in a density matrix. */
export function columnWeights(density: ComplexMatrix, projector: MapKind['projector']): Parts<Float64Array> {
  if (projector === 'full') return density;
  if (!isDiagonal(density)) {
    throw new InputError(
      'initial',
      'has coherences between sites, which a map of populations cannot start from',
      'Start from a site or a diagonal density, or use the task gme with projector: full',
    );
  }
  const onDiagonal = (part: Float64Array) => part.filter((_, k) => k % (density.size + 1) === 0);
  return { re: onDiagonal(density.re), im: onDiagonal(density.im) };
}
