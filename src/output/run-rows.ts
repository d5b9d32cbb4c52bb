// What a run used, and where its error comes from, as rows of a name and a value.
import type { EnsembleResult } from '../run/ensemble/result.js';
import type { Result, RunSummary } from '../run/result.js';

const MOST_BATHS = 16;

export function errorRows({ error_estimate, error_by_source = {} }: RunSummary): [string, string][] {
  return Object.entries(error_by_source).map(([source, error]) => [
    error_estimate === null ? `${source} alone` : `from ${source.replaceAll('_', ' ')}`,
    error.toExponential(1),
  ]);
}

export function usedRows({ run: { depth, modes, reorganization }, job }: Result | EnsembleResult): [string, string][] {
  const unit = job.units === 'natural' ? '' : ` ${job.units.energy}`;
  const baths = job.baths.map((_, bath) => [
    ...(reorganization?.[bath] !== undefined ? [`λ = ${Number(reorganization[bath].toPrecision(4))}${unit}`] : []),
    ...(modes?.[bath] !== undefined ? [`${modes[bath]} ${modes[bath] === 1 ? 'mode' : 'modes'}`] : []),
  ]);
  const rows = baths.flatMap((parts, bath): [string, string][] =>
    parts.length > 0 ? [[`baths.${bath}`, parts.join(', ')]] : [],
  );
  return [...(depth ? [['depth', String(depth)] as [string, string]] : []), ...rows.slice(0, MOST_BATHS)];
}
