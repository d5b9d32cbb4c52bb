import { button, byId, make, refill } from '../dom.js';
import type { Order } from '../worker/protocol.js';
import type { Run } from './run.js';

export interface TabActions {
  /** Without a run, the baths of the job being written. */
  show(run: Run | undefined): void;
  overlay(run: Run, wanted: boolean): void;
  edit(order: Order): void;
  resume(run: Run): void;
  remove(runs: Run[]): void;
}

/** A tab for each run, and the buttons of the one on show. */
export function showTabs(runs: Run[], shown: Run | undefined, actions: TabActions): void {
  const tab = (run: Run | undefined, label: string) =>
    button(label, () => actions.show(run), {
      id: `show-${run?.number ?? 'baths'}`,
      title: run?.job?.title ?? '',
      ariaPressed: String(run === shown),
    });
  const overlayBox = (run: Run) => {
    const box = make('input', { type: 'checkbox', id: `overlay-${run.number}`, checked: run.isOverlaid });
    box.ariaLabel = `Overlay run ${run.number}`;
    box.onchange = () => actions.overlay(run, box.checked);
    return make('label', {}, box, 'overlay');
  };
  const tabs = runs.map((run) => {
    const name = run.file ?? run.job?.task.type ?? 'starting';
    const label = `${run.number} · ${name}${run.state === 'done' ? '' : `, ${run.state}`}`;
    return make('span', { className: 'tab' }, tab(run, label), shown && run !== shown && overlayBox(run));
  });
  const ended = runs.filter(({ isActive }) => !isActive);
  const buttons = shown && [
    shown.canResume &&
      button('Resume', () => actions.resume(shown), { id: 'resume-run', disabled: ended.length < runs.length }),
    button('Edit its job', () => actions.edit(shown.order), { id: 'restore-job' }),
    button('Remove', () => actions.remove([shown]), { id: 'remove-run', disabled: shown.isActive }),
    ended.length > 1 && button('Remove all', () => actions.remove(ended), { id: 'remove-runs' }),
  ];
  refill(
    byId('runs'),
    make('span', { className: 'tab' }, tab(undefined, 'Baths')),
    ...tabs,
    buttons && make('span', { className: 'actions' }, ...buttons),
  );
  byId('runs').hidden = tabs.length === 0;
}
