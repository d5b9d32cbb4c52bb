import { withValue } from '../../job/paths.js';
import type { Result } from '../result.js';
import { gridOf, positionsOf } from './grid.js';
import type { EnsembleResult } from './result.js';
import { unstack } from './stack.js';

/**
 * Each point of a sweep as a result of its own, or undefined where it has none. With disorder these hold the means and
 * `standard_error` alone.
 */
export function pointsOf(result: EnsembleResult): (Result | EnsembleResult | undefined)[] {
  const { format, job, warnings: _warnings, run: _run, axes: _axes, sweep, ...stacked } = result;
  if (!sweep) return [result];
  const grid = gridOf(job);
  const { sweep: _sweep, ...base } = job;
  return sweep.points.map((point, index) => {
    const { run, warnings, settings } = point;
    if (!run) return undefined;
    const resolved = Object.entries(settings).reduce(
      (own, [key, value]) => withValue(own, key, value ?? undefined),
      base,
    );
    return { format, job: resolved, warnings, run, ...unstack(stacked, sweep.shared, point, positionsOf(grid, index)) };
  });
}
