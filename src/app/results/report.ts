import { namesSoftware } from '../../engine/gpu/adapter-name.js';
import { describeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import { viewOf } from '../../library/catalogue.js';
import { csvLines } from '../../output/csv.js';
import { jsonPieces } from '../../output/json.js';
import { toNpz } from '../../output/npz.js';
import { errorRows, usedRows } from '../../output/run-rows.js';
import { duration } from '../../output/text.js';
import { describeHeadline, type Figure, type Headline } from '../../output/view.js';
import type { RunSummary } from '../../run/result.js';
import { button, type Child, callout, make, readouts, save } from '../dom.js';
import { BACKEND_NAMES } from '../job/plan.js';
import { notify } from '../notice.js';
import type { Finished } from '../worker/protocol.js';
import { openExport } from './export.js';
import { saveFigures } from './plots.js';
import type { Run } from './run.js';

function verdictOf({ converged, ados }: RunSummary, wasStopped: boolean): [string, string, string][] {
  if (wasStopped) return [['State', 'stopped', 'bad']];
  if (converged === null) return ados > 0 ? [['Hierarchy', 'pinned', '']] : [];
  return [converged ? ['Hierarchy', 'converged', 'good'] : ['Hierarchy', 'not converged', 'bad']];
}

function summaryOf(summary: RunSummary, wasStopped: boolean): HTMLElement {
  const { error_estimate: error, ados, seconds, backend, precision, device } = summary;
  const list = readouts([
    ['Error estimate', error === null ? 'none made' : error.toExponential(1)],
    ...verdictOf(summary, wasStopped),
    ['ADOs', ados > 0 ? grouped(ados) : 'none'],
    ['Time', duration(seconds)],
    ['Device', `${BACKEND_NAMES[backend]}${namesSoftware(device) ? ' in software' : ''}`],
    ['Precision', precision],
  ]);
  list.title = device;
  return list;
}

/** The depth and the baths that a run used, and the parts of its error. */
function usedBy(result: Finished['result']): Child {
  const errors = errorRows(result.run).map(([source, size]): [string, string] => [
    source.startsWith('from') ? `error ${source}` : source,
    size,
  ]);
  const rows = [...usedRows(result), ...errors];
  return rows.length > 0 && Object.assign(readouts(rows), { className: 'readouts used' });
}

function downloadsOf({ job, finished, number }: Run, figures: Figure[]): HTMLElement {
  const words = (job?.title ?? job?.task.type ?? '').toLowerCase().match(/[a-z\d]+/g) ?? [];
  const name = [...words.slice(0, 6), 'run', number].join('-');
  const result = finished?.result;
  const writers = {
    ...(result && {
      JSON: () => save(`${name}.json`, 'application/json', [...jsonPieces(result)].join('')),
      NPZ: () => save(`${name}.npz`, 'application/zip', toNpz(result) as Uint8Array<ArrayBuffer>),
      CSV: async () => save(`${name}.csv`, 'text/csv', [...csvLines(result, await viewOf(result))].join('')),
    }),
    ...(figures.length > 0 && { SVG: () => saveFigures(name, figures, job?.title) }),
  };
  const buttons = Object.entries(writers).map(([format, write]) => {
    const attempt = async () => {
      try {
        await write();
      } catch (error) {
        notify(`The ${format} file could not be made: ${describeError(error)}`);
      }
    };
    return button(format, attempt, { id: `save-${format.toLowerCase()}`, ariaLabel: `Download ${format}` });
  });
  const figure =
    figures.length > 0 && button('Figure…', () => openExport(name, figures, job?.title), { id: 'open-export' });
  return make(
    'div',
    { className: 'downloads' },
    buttons.length > 0 && make('span', {}, 'Download'),
    ...buttons,
    figure,
  );
}

/** How far a run can be trusted, and its files. `figures` are those on show. */
export function reportOf(run: Run, figures: Figure[]): Child[] {
  const messages = run.messages.map((message) =>
    message.startsWith('Warning: ') ? callout('warning', message.replace('Warning: ', '')) : callout('note', message),
  );
  if (run.isActive || run.isUnread) return messages;
  const result = run.finished?.result;
  const kept = figures.length > 0 ? 'The curves are those it had reached.' : 'It had drawn nothing yet.';
  return [
    make(
      'div',
      { className: 'summary' },
      result && summaryOf(result.run, run.state === 'stopped'),
      result && usedBy(result),
      downloadsOf(run, figures),
    ),
    run.fault && callout('error', run.fault.message),
    run.state === 'stopped' && !result && callout('warning', `The run was stopped before it had a result. ${kept}`),
    run.state === 'interrupted' && callout('warning', 'The run was cut off. Resume goes on from its last checkpoint.'),
    run.isAtRisk &&
      callout('warning', 'The browser would not store this run, so a reload loses it. Download what you need.'),
    run.state === 'done' && !result && !run.fault && callout('warning', 'The browser had no room for this result.'),
    ...(result?.job.notes ?? []).map((note) => callout('note', note)),
    ...(result?.warnings ?? []).map((warning) => callout('warning', warning)),
    ...messages,
  ];
}

export function headlinesOf(headlines: Headline[]): Child {
  const entries = headlines.map((one) =>
    make('div', {}, make('dt', {}, one.label), make('dd', {}, describeHeadline(one))),
  );
  return entries.length > 0 && make('dl', { className: 'headlines' }, ...entries);
}
