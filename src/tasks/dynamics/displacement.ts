import { coordinatesOf } from '../../model/lattice.js';
import type { Model } from '../../model/model.js';

/** The sites' places along one direction, and the length after which they repeat. */
interface Direction {
  places: number[];
  period: number | undefined;
}

function directionsOf({ lattice, positions, period, hamiltonian }: Model): Direction[] {
  if (!lattice || (positions && lattice.spacing === undefined)) return positions ? [{ places: positions, period }] : [];
  const { shape, periodic, spacing = 1 } = lattice;
  return shape.map((length, axis) => ({
    places: Array.from({ length: hamiltonian.size }, (_, site) => spacing * coordinatesOf(lattice, site)[axis]),
    period: periodic ? spacing * length : undefined,
  }));
}

/**
 * ⟨|r − r₀|²⟩ less its value at the start, per unit of population, with r₀ the centre of the initial populations. Around
 * a period, each site counts at its image nearest to r₀. Undefined if the sites have no places, or nothing is occupied.
 */
export function meanSquaredDisplacement(model: Model, start: number[], populations: number[][]): number[] | undefined {
  const directions = directionsOf(model);
  const total = (weights: number[]) => weights.reduce((sum, weight) => sum + weight, 0);
  if (directions.length === 0 || !(total(start) > 0)) return undefined;
  const mean = (weights: number[], values: number[]) =>
    weights.reduce((sum, weight, site) => sum + weight * values[site], 0) / total(weights);
  const fullest = start.indexOf(Math.max(...start));
  const squares = start.map(() => 0);
  for (const { places, period } of directions) {
    const from = (origin: number) =>
      places.map((place) => place - origin - (period ? period * Math.round((place - origin) / period) : 0));
    from(places[fullest] + mean(start, from(places[fullest]))).forEach((distance, site) => {
      squares[site] += distance ** 2;
    });
  }
  const initial = mean(start, squares);
  return populations.map((weights) => (total(weights) > 0 ? mean(weights, squares) - initial : 0));
}
