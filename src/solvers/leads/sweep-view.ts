// I(V) and dI/dV, for a sweep that moves the leads' chemical potentials.
import { type Axis, type Figure, unitLabels, type View } from '../../output/view.js';
import { describePoint, gridOf, jobAt, positionsOf } from '../../run/ensemble/grid.js';
import { pointsOf } from '../../run/ensemble/points.js';
import type { EnsembleResult } from '../../run/ensemble/result.js';
import type { LeadOutput } from './output.js';
import { conductanceUnit } from './view.js';

/** With more lines than this along one further axis, dI/dV is drawn as a map. */
const MOST_CURVES = 8;

/** The points of a sweep that differ in the bias alone, by ascending bias. Currents are those from the first lead. */
interface Line {
  at: Record<string, number>;
  points: { index: number; bias: number; current: number | null; slope: number | null }[];
}

/** None unless an axis moves `bias`, or μ of the first lead against that of the second. */
function linesOf(result: EnsembleResult): Line[] {
  const grid = gridOf(result.job);
  const biasAt = (positions: number[]) => {
    const { bias, leads = [] } = jobAt(result.job, grid.axes, positions);
    const moved = grid.axes.some(({ keys }) => keys.has('bias'));
    return moved
      ? (bias ?? 0)
      : (bias ?? 0) + (leads[0]?.chemical_potential ?? 0) - (leads[1]?.chemical_potential ?? 0);
  };
  const origin = grid.axes.map(() => 0);
  const along = grid.axes.findIndex(
    ({ values }, axis) => values.length > 1 && biasAt(origin.with(axis, 1)) !== biasAt(origin),
  );
  if (along < 0 || (result.job.leads?.length ?? 0) < 2) return [];
  const lines = new Map<string, Line>();
  (pointsOf(result) as (Partial<LeadOutput> | undefined)[]).forEach((point, index) => {
    const positions = positionsOf(grid, index);
    const at = Object.fromEntries(
      grid.axes.flatMap(({ name, values }, axis) => (axis === along ? [] : [[name, values[positions[axis]]]])),
    );
    const line = lines.get(JSON.stringify(at)) ?? { at, points: [] };
    const slope = grid.axes[along].keys.has('bias') ? point?.differential_conductance?.[0] : undefined;
    line.points.push({
      index,
      bias: biasAt(positions),
      current: point?.lead_currents?.[0] ?? null,
      slope: slope ?? null,
    });
    lines.set(JSON.stringify(at), line);
  });
  return [...lines.values()].map(withSlopes);
}

/** Where the runs gave no dI/dV of their own, it is a central difference. One of higher order would ring at a step. */
function withSlopes({ at, points }: Line): Line {
  const sorted = points.toSorted((a, b) => a.bias - b.bias);
  const differenceAt = (k: number) => {
    const [below, above] = [sorted[k - 1], sorted[k + 1]].map((point) => (point?.current == null ? sorted[k] : point));
    if (below.current === null || above.current === null || above.bias === below.bias) return null;
    return (above.current - below.current) / (above.bias - below.bias);
  };
  return { at, points: sorted.map((point, k) => ({ ...point, slope: point.slope ?? differenceAt(k) })) };
}

function figuresOf({ job }: EnsembleResult, lines: Line[]): Figure[] {
  const { energy, rate } = unitLabels(job.units);
  const x = { label: 'bias', unit: energy };
  const others = Object.keys(lines[0].at);
  const figure = (id: string, title: string, y: Axis, key: 'current' | 'slope'): Figure => {
    const valuesOf = ({ points }: Line) => points.map((point) => point[key]);
    const biases = ({ points }: Line) => points.map(({ bias }) => bias);
    const sharesBiases = lines.every((line) =>
      biases(line).every((bias, k) => Math.abs(bias - lines[0].points[k].bias) <= 1e-9 * Math.abs(bias) + 1e-12),
    );
    if (lines.length > MOST_CURVES && others.length === 1 && sharesBiases) {
      const sorted = lines.toSorted((a, b) => a.at[others[0]] - b.at[others[0]]);
      const map = {
        x: sorted.map(({ at }) => at[others[0]]),
        y: biases(lines[0]),
        values: sorted.map(valuesOf),
        scale: y,
        diverging: key === 'current',
      };
      return { id, title, x: { label: others[0], unit: '' }, y: x, series: [], map };
    }
    const shown = lines.filter((_, k) => k % Math.ceil(lines.length / MOST_CURVES) === 0);
    return {
      id,
      title,
      x,
      y,
      series: shown.map((line) => ({
        label: describePoint(line.at, 4) || y.label,
        x: biases(line),
        y: valuesOf(line),
      })),
    };
  };
  return [
    figure('current-voltage', 'Current from lead 1', { label: 'I', unit: rate }, 'current'),
    figure('conductance', 'Differential conductance', { label: 'dI/dV', unit: conductanceUnit(job.units) }, 'slope'),
  ];
}

/** The view of a sweep with I(V) and dI/dV first, and the latter in its table. */
export function withConductance(plain: View<EnsembleResult>): View<EnsembleResult> {
  return {
    ...plain,
    figures(result) {
      const lines = linesOf(result);
      if (lines.length === 0) return plain.figures(result);
      const repeated = /^steady-| (current from|dI\/dV of) lead /;
      return [...figuresOf(result, lines), ...plain.figures(result).filter(({ id }) => !repeated.test(id))];
    },
    table(result) {
      const columns = plain.table(result);
      const points = linesOf(result).flatMap((line) => line.points);
      const name = 'differential_conductance_1';
      // A task with a row for each frequency has no row for each point.
      if (points.length !== columns[0]?.values.length || columns.some((column) => column.name === name)) return columns;
      return [...columns, { name, values: points.sort((a, b) => a.index - b.index).map(({ slope }) => slope) }];
    },
  };
}
