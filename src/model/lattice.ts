import { type ComplexMatrix, zeros } from '../math/complex-matrix.js';

/** A chain or a square lattice. Site (x, y) has the index x·Ny + y. */
export interface Lattice {
  /** [N] or [Nx, Ny] */
  shape: number[];
  periodic: boolean;
  /** H[m][n] between nearest neighbours. */
  hopping: number;
  /** In Å. */
  spacing?: number;
  /** All sites have the same energy. */
  uniform: boolean;
}

export function siteCount(shape: number[]): number {
  return shape.reduce((count, length) => count * length);
}

/** [x] or [x, y] of a site, in whole steps from 0. */
export function coordinatesOf({ shape }: Pick<Lattice, 'shape'>, site: number): number[] {
  return shape.length === 1 ? [site] : [Math.floor(site / shape[1]), site % shape[1]];
}

/** Two sites on a periodic axis share one bond, and a single site has none. */
export function latticeHamiltonian(
  { shape, periodic, hopping }: Pick<Lattice, 'shape' | 'periodic' | 'hopping'>,
  energies: number[] = [],
): ComplexMatrix {
  const size = siteCount(shape);
  const matrix = zeros(size);
  for (let site = 0; site < size; site++) {
    matrix.re[site * (size + 1)] = energies[site] ?? 0;
    coordinatesOf({ shape }, site).forEach((place, axis) => {
      const next = (place + 1) % shape[axis];
      if (next === place || (next === 0 && !periodic)) return;
      const neighbour = site + (next - place) * (axis === 0 ? size / shape[0] : 1);
      matrix.re[site * size + neighbour] = matrix.re[neighbour * size + site] = hopping;
    });
  }
  return matrix;
}

/** In Å, to the nearest image. Needs `positions`. */
export function distanceBetween(
  { lattice, positions = [], period = Infinity }: { lattice?: Lattice; positions?: number[]; period?: number },
  first: number,
  second: number,
): number {
  const nearest = (gap: number, length: number) => Math.min(Math.abs(gap) % length, length - (Math.abs(gap) % length));
  if (!lattice?.spacing) return nearest(positions[first] - positions[second], period);
  const [from, to] = [coordinatesOf(lattice, first), coordinatesOf(lattice, second)];
  const steps = lattice.shape.map((length, axis) =>
    nearest(from[axis] - to[axis], lattice.periodic ? length : Infinity),
  );
  return lattice.spacing * Math.hypot(...steps);
}
