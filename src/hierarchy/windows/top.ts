// The elements of ρ itself that matter. Half of a bond's cost is paid on the way out from the start, and half on the way
// back to a population.
import type { MatrixEntry } from '../../math/complex-matrix.js';
import { costOf, type Distances } from './distances.js';
import { Translations } from './translations.js';
import { Window } from './window.js';

export interface TopRequest {
  /** The initial operator; left out, every site is occupied. */
  start?: MatrixEntry[];
  /** The answer holds coherences, and not only populations. */
  coherences?: boolean;
  /** The shape of a periodic lattice whose states are invariant: one cluster then stands for all its translations. */
  symmetry?: number[];
}

type Request = TopRequest & { sides: number; sites: number; budget: number };

export function offerTop(window: Window, request: Request, distances: Distances): void {
  const { sides, sites, budget, start, coherences, symmetry } = request;
  if (sides === 1) {
    for (let site = 0; site < sites; site++) window.offer(site, sites, 0);
    return;
  }
  const sizeOf = ({ re, im }: MatrixEntry) => Math.hypot(re, im);
  const largest = (start ?? []).reduce((most, entry) => Math.max(most, sizeOf(entry)), 0);
  const initial = new Window(sites);
  const sources = Array.from({ length: sites }, (_, site) => ({ site, cost: start ? Infinity : 0 }));
  for (const entry of start ?? []) {
    const cost = costOf(sizeOf(entry) / largest);
    for (const site of [entry.row, entry.column]) sources[site].cost = Math.min(sources[site].cost, cost);
    if (entry.row !== entry.column && cost <= budget) initial.offer(entry.row, entry.column, cost);
  }
  const occupations = distances.occupations(sources, budget);
  const translations = symmetry && new Translations(symmetry);
  for (let site = 0; site < (symmetry ? 1 : sites); site++) {
    // Every population is kept, and with them the trace.
    window.offer(site, site, Math.min(budget, occupations[site]));
    if (occupations[site] > budget) continue;
    for (const other of distances.around(site, 2 * budget)) {
      const cost = occupations[site] + (coherences ? other.cost / 2 : other.cost);
      const isMirror = translations && translations.moved(site, other.site) < other.site;
      if (cost <= budget && !isMirror) window.offer(site, other.site, cost);
    }
  }
  offerCoherences(window, initial, request, distances);
}

/** The initial coherences, and the elements that their kets and their bras move on to. */
function offerCoherences(window: Window, reached: Window, { budget, coherences }: Request, distances: Distances): void {
  const move = (from: number, other: number, cost: number) => {
    for (const step of distances.around(from, 2 * budget)) {
      if (cost + step.cost / 2 > budget) break;
      reached.offer(step.site, other, cost + step.cost / 2);
    }
  };
  for (let pass = 0; pass < 2; pass++) {
    reached.drain((row, column, cost) => {
      move(row, column, cost);
      move(column, row, cost);
    });
  }
  let back = { row: -1, costs: new Map<number, number>() };
  reached.drain((row, column, cost) => {
    if (back.row !== row) {
      back = { row, costs: new Map(distances.around(row, 2 * budget).map((step) => [step.site, step.cost / 2])) };
    }
    const whole = cost + (coherences ? 0 : (back.costs.get(column) ?? Infinity));
    if (whole <= budget) window.offer(row, column, whole);
  });
}
