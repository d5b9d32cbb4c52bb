import type { PropagationRequest } from '../../engine/propagation.js';
import { InputError } from '../../errors.js';
import { productState, TopReader } from '../../hierarchy/windows/states.js';
import { Translations } from '../../hierarchy/windows/translations.js';
import { isDiagonal, outer, packHermitian } from '../../math/complex-matrix.js';
import { nodeTimes } from '../../math/panel-row.js';
import { timeGrid } from '../../model/time-grid.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { type SmoothMap, smoothMap } from '../../solvers/maps/smooth-map.js';
import { paced } from './green-kubo.js';
import { type Lattice, resultUnits } from './lattice.js';
import type { SpreadingOutput, TransportOutput } from './output.js';
import type { TransportSpec } from './schema.js';
import { samplingGrid } from './simulate.js';
import { type Spreading, spreadingOf } from './spreading.js';

const STARTS = {
  'franck-condon': { key: 'franck_condon', name: 'Franck–Condon' },
  relaxed: { key: 'relaxed', name: 'relaxed' },
} as const;
const DEFAULT_EXTENSION = 4;
const MOST_POINTS = 10_000;
/** A plateau varies by less than this share while the time doubles. */
const FLAT = 0.02;
/** With this much of an even spread at the far side, the edge is what bends the slope. */
const EDGE_REACHED = 0.01;

export function checkPopulationRoute({ spec, model }: TaskSetting<TransportSpec>): void {
  const route = spec.population_route;
  if (!route || route.starts?.includes('relaxed') === false) return;
  if (model.baths.every(({ couplings }) => couplings.every(isDiagonal))) return;
  const problem = 'a relaxed start needs baths that couple to the site energies alone';
  throw new InputError('task.population_route.starts', problem, 'Write starts: [franck-condon]');
}

/** D from the spread of a carrier that starts on one site, averaged over the sites with their equilibrium populations. */
export async function populationRoute(
  context: TaskContext<TransportSpec>,
  lattice: Lattice,
  populations: number[],
): Promise<TransportOutput['population_route']> {
  const { spec, times = [] } = context;
  const { starts = ['franck-condon', 'relaxed'], cutoff = times[times.length - 1] } = spec.population_route ?? {};
  const end = spec.population_route?.extend_to ?? DEFAULT_EXTENSION * cutoff;
  const time = timeGrid(end, Math.max(Math.min(times[1], end), end / MOST_POINTS));
  const weights = lattice.symmetry ? populations.map((_, site) => Number(site === 0)) : populations;
  const spread = context.discretisation?.hierarchy.element_importance
    ? spreadOnWindows(context)
    : await spreadOnWholeAdos(context);
  const output: TransportOutput['population_route'] = { time };
  for (const start of new Set(starts)) {
    const map = await populationMap(context, spread, start, Math.min(cutoff, end), lattice.symmetry);
    const spreading = await paced(context, spreadingOf(map, { geometry: lattice.geometry, weights, cutoff, end }));
    output[STARTS[start].key] = spreadingOutput(context, lattice, spreading, time, STARTS[start].name);
  }
  return output;
}

/** The populations, [derivative][time][site], of a carrier that starts on one site. */
type Spread = (site: number, isRelaxed: boolean, request: PropagationRequest) => Promise<ArrayLike<number>[][]>;

async function spreadOnWholeAdos(context: TaskContext<TransportSpec>): Promise<Spread> {
  const heom = await context.heom({ translationSymmetry: false });
  const n = heom.equation.dimension;
  return async (site, isRelaxed, request) => {
    const start = { top: packHermitian(outer(n, site)), relaxedOn: isRelaxed ? site : undefined };
    const { samples } = await heom.propagate(heom.prepare([[start]]), request);
    return samples.map((series) => series.map((top) => top.filter((_, k) => k % (n + 1) === 0)));
  };
}

function spreadOnWindows(context: TaskContext<TransportSpec>): Spread {
  const diagonal = Array.from({ length: context.model.hamiltonian.size }, (_, row) => ({
    row,
    column: row,
    re: 1,
    im: 0,
  }));
  return async (site, isRelaxed, request) => {
    const start = [diagonal[site]];
    const { selection, evolution } = await context.windows({ start, span: request.times.at(-1) });
    const members = [productState(selection, evolution.equation.nodeStart, start, isRelaxed)];
    const { samples } = await evolution.propagate(
      { members },
      { ...request, probes: new TopReader(selection, diagonal).probes },
    );
    return samples.map((series) => series.map((pairs) => pairs.filter((_, k) => k % 2 === 0)));
  };
}

/** One start at a time, since these hierarchies have no symmetry to shrink them. On a uniform lattice one start gives all. */
async function populationMap(
  context: TaskContext<TransportSpec>,
  spread: Spread,
  start: keyof typeof STARTS,
  end: number,
  symmetry: number[] | undefined,
): Promise<SmoothMap> {
  const n = context.model.hamiltonian.size;
  const times = [0, ...nodeTimes(end, samplingGrid(context, end, 'task.population_route.cutoff', 10 * n * n).count)];
  const matrices = [0, 1, 2].map(() => times.map(() => new Float64Array(n * n)));
  const translations = new Translations(symmetry ?? [n]);
  for (let site = 0; site < (symmetry ? 1 : n); site++) {
    const stage = `spreading from a ${STARTS[start].name} start on site ${site + 1}`;
    const samples = await spread(site, start === 'relaxed', { times, derivatives: 2, stage });
    samples.forEach((series, derivative) => {
      series.forEach((populations, t) => {
        for (let origin = 0; origin < (symmetry ? n : 1); origin++) {
          for (let m = 0; m < n; m++)
            matrices[derivative][t][m * n + site + origin] = populations[translations.moved(m, origin)];
        }
      });
    });
  }
  return smoothMap(matrices, end);
}

function spreadingOutput(
  { model, warn }: TaskContext<TransportSpec>,
  { temperature, confined }: Lattice,
  { msdAt, diffusionAt, flattest, edgeFilling }: Spreading,
  time: number[],
  name: string,
): SpreadingOutput {
  const units = resultUnits(model);
  const plateau = flattest && flattest.variation <= FLAT ? flattest : undefined;
  if (!plateau) {
    const cause =
      edgeFilling > EDGE_REACHED
        ? 'The ring or chain is too small: the carrier reaches its far side first. Use more sites'
        : 'The time is too short: raise task.population_route.extend_to';
    warn(
      `The slope of the mean squared displacement from the ${name} start shows no plateau, so it gives no D. ${cause}.`,
    );
  } else if (confined) {
    warn(
      `The D from the ${name} start averages over a chain with ends, where the carrier can go only one way, so it lies below the bulk value by about one part in the number of sites. Couple the ends and give system.period.`,
    );
  }
  return {
    msd: time.map(msdAt),
    running_diffusion: time.map((at) => diffusionAt(at) * units.diffusion),
    plateau: plateau ? [plateau.from, plateau.to] : null,
    diffusion: plateau ? plateau.value * units.diffusion : null,
    mobility: plateau && temperature ? (plateau.value * units.mobility) / temperature : null,
  };
}
