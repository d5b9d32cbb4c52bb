import { evenlySpaced, interpolate, piecesThrough } from '../../../math/interpolation.js';
import { type Cumulants, cumulantsOf } from '../kubo.js';

/** Re K(ω) of Holstein rings with Drude baths. Every energy is in units of the hopping v, and η = 2 × reorganization. */
export interface KernelGrid {
  sites: number;
  temperature_over_v: number;
  eta_over_v: number[];
  cutoff_over_v: number[];
  frequency_over_v: number[];
  /** [η][cutoff][ω] */
  kernel_over_v: number[][][];
}

/** (η/v, ω_c/v) */
type Pair = [number, number];

export interface BackMapping {
  verdict: 'inside' | 'outside' | 'undecided';
  /** The parameters within the grid that come closest. */
  nearest: Pair;
  /** The relative errors that the data's precision leaves in them. */
  errors: Pair;
  /** Distinct parameters that match as well. */
  rival: Pair | undefined;
  contours: { cutoff: number[]; mean: (number | null)[]; variance: (number | null)[] };
}

/** In the logarithm of a parameter: how far past its edge a grid still counts, and how uncertain an answer may be. */
const MARGIN = 0.05;
const DECISIVE = 0.25;
const MESH = 41;
const NEWTON_STEPS = 30;
const STEP = 1e-5;

/**
 * The Holstein parameters whose Kubo kernel has this mean and variance over these frequencies, in units of v
 * (Bhattacharyya et al. 2024, Fig. 6). `precision` is the relative error of the mean and of the standard deviation.
 * The grid's cumulants are taken on the same frequencies, and interpolated in the logarithms of everything.
 */
export function backMap(grid: KernelGrid, frequencies: number[], data: Cumulants, precision: number): BackMapping {
  const axes = [grid.eta_over_v, grid.cutoff_over_v].map((values) => values.map(Math.log));
  const bounds = axes.map((axis): Pair => [axis[0] - MARGIN, axis[axis.length - 1] + MARGIN]);
  const misfit = misfitOf(grid, axes, frequencies, data);
  const clamp = (point: number[]) => point.map((value, k) => Math.min(bounds[k][1], Math.max(bounds[k][0], value)));
  const size = (point: number[]) => Math.hypot(...misfit(point));

  const meshes = bounds.map(([from, to]) => evenlySpaced(from, to, MESH));
  const seeds = meshes[1]
    .filter((_, k) => k % 4 === 0)
    .map((y) => meshes[0].map((x) => [x, y]).reduce((a, b) => (size(b) < size(a) ? b : a)));
  const [best, ...others] = seeds
    .map((seed) => {
      let [point, closest] = [seed, seed];
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const [residual, inverse] = [misfit(point), inverseJacobian(misfit, point)];
        point = clamp(point.map((value, k) => value - inverse[k][0] * residual[0] - inverse[k][1] * residual[1]));
        if (size(point) < size(closest)) closest = point;
      }
      return closest;
    })
    .sort((a, b) => size(a) - size(b));
  const errors = inverseJacobian(misfit, best).map((row) => precision * Math.hypot(...row)) as Pair;
  const rival = others.find(
    (point) => size(point) <= precision && point.some((value, k) => Math.abs(value - best[k]) > 2 * DECISIVE),
  );
  const isDecided = !rival && errors.every((error) => error <= DECISIVE);
  const isMatched = size(best) <= 1e-6 || (!isDecided && size(best) <= precision);
  const contour = (which: number) => meshes[1].map((y) => crossing(meshes[0], (x) => misfit([x, y])[which]));
  return {
    verdict: isMatched ? (isDecided ? 'inside' : 'undecided') : 'outside',
    nearest: best.map(Math.exp) as Pair,
    errors,
    rival: rival?.map(Math.exp) as Pair | undefined,
    contours: { cutoff: meshes[1].map(Math.exp), mean: contour(0), variance: contour(1) },
  };
}

/** (ln η, ln ω_c) ↦ the logarithms of the grid's mean and standard deviation over those of the data. */
function misfitOf(grid: KernelGrid, [etas, cutoffs]: number[][], frequencies: number[], data: Cumulants) {
  const cumulants = grid.kernel_over_v.map((row) =>
    row.map((kernel) => {
      const pieces = piecesThrough(grid.frequency_over_v, kernel);
      return cumulantsOf(
        frequencies,
        frequencies.map((frequency) => interpolate(pieces, frequency)),
      );
    }),
  );
  const surfaces = [
    (point?: Cumulants) => Math.log((point?.mean ?? Number.NaN) / data.mean),
    (point?: Cumulants) => Math.log((point?.variance ?? Number.NaN) / data.variance) / 2,
  ].map((height) => cumulants.map((row) => piecesThrough(cutoffs, row.map(height))));
  return ([x, y]: number[]) =>
    surfaces.map((rows) =>
      interpolate(
        piecesThrough(
          etas,
          rows.map((row) => interpolate(row, y)),
        ),
        x,
      ),
    );
}

function inverseJacobian(f: (point: number[]) => number[], [x, y]: number[]): number[][] {
  const here = f([x, y]);
  const [[a, c], [b, d]] = [f([x + STEP, y]), f([x, y + STEP])].map((moved) =>
    moved.map((value, k) => (value - here[k]) / STEP),
  );
  const determinant = a * d - b * c;
  return [
    [d / determinant, -b / determinant],
    [-c / determinant, a / determinant],
  ];
}

/** e^x at the first zero of f on the mesh. */
function crossing(mesh: number[], f: (x: number) => number): number | null {
  const values = mesh.map(f);
  const k = values.findIndex((value, at) => value * values[at + 1] <= 0 && value !== values[at + 1]);
  return k < 0 ? null : Math.exp(mesh[k] + ((mesh[k + 1] - mesh[k]) * values[k]) / (values[k] - values[k + 1]));
}
