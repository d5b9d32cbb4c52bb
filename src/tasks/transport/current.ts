import { Translations } from '../../hierarchy/windows/translations.js';
import { type ComplexMatrix, entriesOf, type MatrixEntry, zeros } from '../../math/complex-matrix.js';

/** Where the sites lie along the axis of transport. With a `period` the axis is closed. */
export interface Geometry {
  positions: number[];
  period: number | undefined;
}

/** Lengths that agree to this share are equal. */
const ROUNDING = 1e-9;

/** x_to − x_from, to the nearest image. */
export function displacement({ positions, period }: Geometry, from: number, to: number): number {
  const direct = positions[to] - positions[from];
  return period ? direct - period * Math.round(direct / period) : direct;
}

/** J = i[H, x], the carrier's velocity (Bhattacharyya et al. 2024, Eq. 4). */
export function currentOperator(hamiltonian: ComplexMatrix, geometry: Geometry): ComplexMatrix {
  const { size } = hamiltonian;
  const current = zeros(size);
  for (const { row, column, re, im } of entriesOf(hamiltonian)) {
    const hop = displacement(geometry, row, column);
    current.re[row * size + column] = -im * hop;
    current.im[row * size + column] = re * hop;
  }
  return current;
}

/** Two coupled sites half a period apart, between which a hop has no direction. */
export function ambiguousBond(hamiltonian: ComplexMatrix, geometry: Geometry): [number, number] | undefined {
  const half = (geometry.period ?? Infinity) / 2;
  const bond = entriesOf(hamiltonian).find(
    ({ row, column }) => Math.abs(displacement(geometry, row, column)) >= half * (1 - ROUNDING),
  );
  return bond && [bond.row, bond.column];
}

/** Whether the bonds join every site, and whether a path of them leads once around the period. */
export function connectivity(hamiltonian: ComplexMatrix, geometry: Geometry): { connected: boolean; winds: boolean } {
  const { size, re, im } = hamiltonian;
  const unwrapped = new Map<number, number>();
  let [parts, winds] = [0, false];
  for (let root = 0; root < size; root++) {
    if (unwrapped.has(root)) continue;
    parts++;
    unwrapped.set(root, 0);
    for (const queue = [root]; queue.length > 0; ) {
      const site = queue.pop() ?? root;
      for (let next = 0; next < size; next++) {
        if (re[site * size + next] === 0 && im[site * size + next] === 0) continue;
        const place = (unwrapped.get(site) ?? 0) + displacement(geometry, site, next);
        if (!unwrapped.has(next)) queue.push(next);
        winds ||= Math.abs(place - (unwrapped.get(next) ?? place)) > (geometry.period ?? Infinity) / 2;
        unwrapped.set(next, unwrapped.get(next) ?? place);
      }
    }
  }
  return { connected: parts === 1, winds };
}

/** The shape, [N] or [Nx, Ny], of a periodic lattice whose translations leave both H and the distances as they are. */
export function symmetryOf(hamiltonian: ComplexMatrix, geometry: Geometry): number[] | undefined {
  const { size } = hamiltonian;
  const entries = entriesOf(hamiltonian);
  const keeps = (translations: Translations, origin: number) => {
    const moved = (site: number) => translations.moved(site, origin);
    const step = displacement(geometry, 0, moved(0));
    const slack = (ROUNDING * (geometry.period ?? 0)) / size;
    const keepsEntry = ({ row, column, re, im }: MatrixEntry) =>
      hamiltonian.re[moved(row) * size + moved(column)] === re &&
      hamiltonian.im[moved(row) * size + moved(column)] === im;
    return (
      geometry.positions.every((_, site) => Math.abs(displacement(geometry, site, moved(site)) - step) <= slack) &&
      entries.every(keepsEntry)
    );
  };
  for (let across = 1; 2 * across <= size; across++) {
    if (size % across !== 0) continue;
    const shape = across === 1 ? [size] : [size / across, across];
    if ([1, across].every((origin) => keeps(new Translations(shape), origin))) return shape;
  }
  return undefined;
}
