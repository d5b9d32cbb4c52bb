import { grouped } from '../../input/wording.js';
import { viewOf } from '../../library/catalogue.js';
import { duration } from '../../output/text.js';
import { describeHeadline } from '../../output/view.js';
import { type EnsembleResult, isEnsemble } from '../../run/ensemble/result.js';
import type { Result } from '../../run/result.js';
import { aligned, jobHeading } from './text.js';

const MOST_HEADLINES = 16;

/** What a finished run prints. */
export async function summaryOf(result: Result | EnsembleResult, files: string[]): Promise<string> {
  const { run, job } = result;
  const headlines = (await viewOf(result)).headlines(result);
  const rows = [
    ['backend', `${run.backend}, ${run.precision} precision`],
    ['device', run.device],
    ['ADOs', run.ados > 0 ? grouped(run.ados) : 'none'],
    ...usedRows(result),
    ['time', duration(run.seconds)],
    ['error estimate', run.error_estimate === null ? 'none made' : run.error_estimate.toExponential(1)],
    ...Object.entries(run.error_by_source ?? {}).map(([source, error]) => [
      run.error_estimate === null ? `  ${source} alone` : `  from ${source.replaceAll('_', ' ')}`,
      error.toExponential(1),
    ]),
    ...(isEnsemble(result) && result.samples ? [['samples', grouped(result.samples)]] : []),
    ...headlines.slice(0, MOST_HEADLINES).map((headline) => [headline.label, describeHeadline(headline)]),
    ...(headlines.length > MOST_HEADLINES ? [[`and ${headlines.length - MOST_HEADLINES} more`, '']] : []),
    ...(files.length > 0 ? [['written to', files.join(', ')]] : []),
  ];
  return `${jobHeading(job)}\n${aligned(rows)}`;
}

function usedRows({ run: { depth, modes, reorganization }, job }: Result | EnsembleResult): string[][] {
  const unit = job.units === 'natural' ? '' : ` ${job.units.energy}`;
  const baths = job.baths.map((_, bath) => [
    ...(reorganization?.[bath] !== undefined ? [`λ = ${Number(reorganization[bath].toPrecision(4))}${unit}`] : []),
    ...(modes?.[bath] !== undefined ? [`${modes[bath]} ${modes[bath] === 1 ? 'mode' : 'modes'}`] : []),
  ]);
  const rows = baths.flatMap((parts, bath) => (parts.length > 0 ? [[`baths.${bath}`, parts.join(', ')]] : []));
  return [...(depth ? [['depth', String(depth)]] : []), ...rows.slice(0, MOST_HEADLINES)];
}
