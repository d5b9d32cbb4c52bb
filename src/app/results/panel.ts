import { TASKS } from '../../library/catalogue.js';
import { duration } from '../../output/text.js';
import type { Figure } from '../../output/view.js';
import { button, byId, callout, fill, make, refill } from '../dom.js';
import { notify } from '../notice.js';
import type { Order } from '../worker/protocol.js';
import { distinction, overlaid, RUN_STYLES } from './overlay.js';
import { Plots } from './plots.js';
import { headlinesOf, reportOf } from './report.js';
import { Run } from './run.js';

/** Live curves are redrawn only so often that drawing takes this share of the page's time. */
const DRAWING_SHARE = 0.1;

/** The runs so far, one of them on show with any others laid over it. */
export class ResultsPanel {
  readonly #plots = new Plots(byId('figures'));
  readonly #restore: (order: Order) => void;
  #runs: Run[] = [];
  #count = 0;
  /** Undefined while the baths of the job being written are on show. */
  #shown?: Run;
  #preview: Figure[] = [];
  #nextDrawing = 0;

  constructor(restore: (order: Order) => void) {
    this.#restore = restore;
  }

  get active(): Run | undefined {
    return this.#runs.find((run) => run.isActive);
  }

  /** Runs a job to its end. One that never passed its checks leaves no trace. */
  async run(order: Order): Promise<Run> {
    const run = new Run(++this.#count, order);
    const before = this.#shown;
    this.#runs.push(run);
    this.show(run);
    let isNamed = false;
    await run.complete(() => {
      if (!isNamed) this.#showTabs();
      isNamed = true;
      this.#showProgress();
      if (run === this.#shown && performance.now() > this.#nextDrawing) this.#showFigures();
    });
    byId('announcement').textContent = `Run ${run.number}: ${run.state}.`;
    if (!run.job) {
      this.#runs.pop();
      this.#count--;
    }
    this.show(run.job || this.#shown !== run ? this.#shown : before);
    return run;
  }

  stop(): void {
    this.active?.stop();
    this.#showProgress();
  }

  preview(figures: Figure[]): void {
    this.#preview = figures;
    if (!this.#shown) this.#showRun();
  }

  show(run: Run | undefined): void {
    this.#shown = run;
    this.#showTabs();
    this.#showProgress();
    this.#showRun();
  }

  #showRun(): void {
    const run = this.#shown;
    byId('results').dataset.state = run?.state ?? 'preview';
    const figures = this.#showFigures();
    const hint = `${this.#preview.length > 0 ? 'These are the baths of the job. ' : ''}Results appear here when you press Run.`;
    const welcome = make('p', { className: 'welcome' }, hint);
    const apart = this.#others().filter((other) => run && !run.isActive && !this.#overlaps(run, other));
    refill(
      byId('report'),
      ...(!run ? [welcome] : run.isActive ? [] : reportOf(run, figures)),
      ...apart.map(({ number }) => callout('warning', `Run ${number} has no figure with the same axes to overlay.`)),
    );
    const headlines = fill(byId('headlines'), headlinesOf(run?.finished?.headlines ?? []));
    const numbersFirst = run?.job && !run.job.sweep && TASKS[run.job.task.type].onPage.numbersFirst;
    byId('figures')[numbersFirst ? 'before' : 'after'](headlines);
  }

  #others(): Run[] {
    return this.#runs.filter((run) => run.isOverlaid && run !== this.#shown).slice(0, RUN_STYLES.length - 1);
  }

  #overlaps(run: Run, other: Run): boolean {
    const own = run.figures;
    return overlaid([own, other.figures].map((figures) => ({ label: '', figures }))).some((one, k) => one !== own[k]);
  }

  #showFigures(): Figure[] {
    const began = performance.now();
    const runs = this.#shown ? [this.#shown, ...this.#others()] : [];
    const jobs = runs.flatMap(({ job }) => job ?? []);
    const layers = runs.map(({ number, job, figures }) => ({
      label: [`run ${number}`, job && distinction(job, jobs)].filter(Boolean).join(': '),
      figures,
    }));
    const figures = layers.length > 0 ? overlaid(layers) : this.#preview;
    this.#plots.show(figures, { isSavable: !this.#shown?.isActive });
    this.#nextDrawing = began + (performance.now() - began) / DRAWING_SHARE;
    return figures;
  }

  #showProgress(): void {
    const run = this.active;
    byId('progress').hidden = !run;
    byId('stop').textContent = run?.state === 'stopping' ? 'Stop now' : 'Stop';
    if (!run) return;
    const { stage, fraction, secondsRemaining } = run.progress;
    byId<HTMLProgressElement>('progress-bar').value = fraction || 0;
    byId('stage').textContent = run.state === 'stopping' ? 'stopping, and gathering what was computed' : stage;
    const remaining = secondsRemaining === null ? '' : `, ${duration(Math.ceil(secondsRemaining))} remaining`;
    byId('remaining').textContent = `${Math.floor(100 * fraction || 0)}%${remaining}`;
  }

  #showTabs(): void {
    const shown = this.#shown;
    const tab = (run: Run | undefined, label: string) =>
      button(label, () => this.show(run), {
        id: `show-${run?.number ?? 'baths'}`,
        title: run?.job?.title ?? '',
        ariaPressed: String(run === shown),
      });
    const tabs = this.#runs.map((run) => {
      const label = `${run.number} · ${run.job?.task.type ?? 'starting'}${run.state === 'done' ? '' : `, ${run.state}`}`;
      return make('span', { className: 'tab' }, tab(run, label), shown && run !== shown && this.#overlayBox(run));
    });
    const actions = shown && [
      button('Edit its job', () => this.#restore(shown.order), { id: 'restore-job' }),
      button('Remove', () => this.#remove(shown), { id: 'remove-run', disabled: shown.isActive }),
    ];
    refill(
      byId('runs'),
      make('span', { className: 'tab' }, tab(undefined, 'Baths')),
      ...tabs,
      actions && make('span', { className: 'actions' }, ...actions),
    );
    byId('runs').hidden = tabs.length === 0;
  }

  #overlayBox(run: Run): HTMLElement {
    const box = make('input', { type: 'checkbox', id: `overlay-${run.number}`, checked: run.isOverlaid });
    box.ariaLabel = `Overlay run ${run.number}`;
    box.onchange = () => {
      const isFull = box.checked && this.#others().length === RUN_STYLES.length - 1;
      if (isFull) notify(`At most ${RUN_STYLES.length} runs can be told apart in one figure.`);
      run.isOverlaid = box.checked && !isFull;
      this.show(this.#shown);
    };
    return make('label', {}, box, 'overlay');
  }

  #remove(run: Run): void {
    this.#runs = this.#runs.filter((other) => other !== run);
    this.show(this.#runs.at(-1));
    notify(`Run ${run.number} was removed.`, () => {
      this.#runs = [...this.#runs, run].sort((a, b) => a.number - b.number);
      this.show(run);
    });
  }
}
