// What follows from the list of densities.
import * as z from 'zod';
import type { DensityKind, DensityShape } from './definition.js';
import * as kinds from './index.js';

type Kind = (typeof kinds)[keyof typeof kinds];

/** One term of J(ω), as plain data in engine units. */
export type SpectralDensity = ReturnType<Kind['termsOf']>[number];

export const densitySchema = z.discriminatedUnion(
  'type',
  Object.values(kinds).map(({ schema }) => schema) as [Kind['schema'], ...Kind['schema'][]],
);

export type DensityInput = z.output<typeof densitySchema>;

export function kindOf({ type }: { type: keyof typeof kinds }) {
  return byType[type] as unknown as Required<DensityKind<z.ZodObject, SpectralDensity>>;
}

const byType = { ...kinds };
const shapes = new WeakMap<SpectralDensity, DensityShape>();

export function shapeOf(density: SpectralDensity): DensityShape {
  const shape = shapes.get(density) ?? kindOf(density).shapeOf(density);
  shapes.set(density, shape);
  return shape;
}
