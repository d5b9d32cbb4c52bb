import { grouped } from '../../input/wording.js';
import { viewOf } from '../../library/catalogue.js';
import { errorRows, usedRows } from '../../output/run-rows.js';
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
    ...errorRows(run).map(([source, error]) => [`  ${source}`, error]),
    ...(isEnsemble(result) && result.samples ? [['samples', grouped(result.samples)]] : []),
    ...headlines.slice(0, MOST_HEADLINES).map((headline) => [headline.label, describeHeadline(headline)]),
    ...(headlines.length > MOST_HEADLINES ? [[`and ${headlines.length - MOST_HEADLINES} more`, '']] : []),
    ...(files.length > 0 ? [['written to', files.join(', ')]] : []),
  ];
  return `${jobHeading(job)}\n${aligned(rows)}`;
}
