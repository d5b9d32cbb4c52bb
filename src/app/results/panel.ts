import { TASKS } from '../../library/catalogue.js';
import { toJson } from '../../output/json.js';
import { duration } from '../../output/text.js';
import type { Figure } from '../../output/view.js';
import { byId, callout, fill, make, refill } from '../dom.js';
import { Engine } from '../engine.js';
import { notify } from '../notice.js';
import { newId } from '../storage.js';
import type { Order } from '../worker/protocol.js';
import { discard, keptRuns, noteOnLeaving, withLock } from './history.js';
import { distinction, overlaid, RUN_STYLES } from './overlay.js';
import { Plots } from './plots.js';
import { headlinesOf, reportOf } from './report.js';
import { Run } from './run.js';
import { showTabs, type TabActions } from './tabs.js';

/** Live curves are redrawn only so often that drawing takes this share of the page's time. */
const DRAWING_SHARE = 0.1;

type Actions = Pick<TabActions, 'edit' | 'resume'>;

/** The runs so far, one of them on show with any others laid over it. */
export class ResultsPanel {
  readonly #plots = new Plots(byId('figures'));
  readonly #actions: Actions;
  #runs: Run[] = [];
  #count = 0;
  /** Undefined while the baths of the job being written are on show. */
  #shown?: Run;
  #preview: Figure[] = [];
  #nextDrawing = 0;

  constructor(actions: Actions) {
    this.#actions = actions;
  }

  get active(): Run | undefined {
    return this.#runs.find((run) => run.isActive);
  }

  /** Whether a reload would lose a run. */
  get isAtRisk(): boolean {
    return this.#runs.some((run) => run.isAtRisk);
  }

  /** Brings back the stored runs, and gives the one to show and the one that a reload cut off. */
  async recall(): Promise<{ shown?: Run; cutOff?: Run }> {
    const { runs, ...special } = await keptRuns();
    this.#runs = [...runs, ...this.#runs];
    this.#count = Math.max(this.#count, ...runs.map(({ number }) => number));
    return special;
  }

  leave(): void {
    noteOnLeaving(this.#shown, this.active?.state === 'running' ? this.active : undefined);
  }

  /** Shows the result in a file as a run, and gives the text of its job. Undefined for a file that holds no result. */
  async open(file: string, bytes: Uint8Array): Promise<string | undefined> {
    const id = newId();
    const outcome = await Engine.ask('open', { id, name: file, bytes });
    if ('fault' in outcome) throw new Error(outcome.fault.message);
    if (!outcome.answer) return undefined;
    const { job } = outcome.answer.result;
    const run = new Run(id, ++this.#count, { text: toJson(job), files: {}, backend: 'auto' });
    Object.assign(run, { state: 'done', job, file, finished: outcome.answer });
    await run.record();
    this.#runs.push(run);
    this.show(run);
    return run.order.text;
  }

  /** Runs a job to its end, or an earlier run from its checkpoint. A job that fails its checks leaves no trace. */
  async run(what: Order | Run): Promise<Run> {
    const run = what instanceof Run ? what : new Run(newId(), ++this.#count, what);
    const before = this.#shown;
    if (run !== what) this.#runs.push(run);
    let [isNamed, messages] = [false, 0];
    const isOwn = await withLock(run.id, () => {
      const completion = run.complete(() => {
        if (!isNamed) this.#showTabs();
        if (run.messages.length > messages) this.#showRun();
        [isNamed, messages] = [true, run.messages.length];
        this.#showProgress();
        if (run === this.#shown && performance.now() > this.#nextDrawing) this.#showFigures();
      });
      this.show(run);
      return completion;
    });
    if (!isOwn) notify(`Run ${run.number} is under way in another tab.`);
    byId('announcement').textContent = `Run ${run.number}: ${run.state}.`;
    if (!run.job) {
      this.#runs = this.#runs.filter((other) => other !== run);
      if (this.#count === run.number) this.#count--;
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
    const unread = [run, ...this.#others()].find((one) => one?.isUnread);
    void unread?.read().then(() => this.show(this.#shown));
  }

  #showRun(): void {
    const run = this.#shown;
    byId('results').dataset.state = run?.isUnread ? 'reading' : (run?.state ?? 'preview');
    const figures = this.#showFigures();
    const hint = `${this.#preview.length > 0 ? 'These are the baths of the job. ' : ''}Results appear here when you press Run.`;
    const welcome = make('p', { className: 'welcome' }, hint);
    const apart = this.#others().filter(
      (other) => run && !run.isActive && !run.isUnread && !other.isUnread && !this.#overlaps(run, other),
    );
    refill(
      byId('report'),
      ...(!run ? [welcome] : reportOf(run, figures)),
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
    showTabs(this.#runs, this.#shown, {
      ...this.#actions,
      show: (run) => this.show(run),
      remove: (runs) => this.#remove(runs),
      overlay: (run, wanted) => {
        const isFull = wanted && this.#others().length === RUN_STYLES.length - 1;
        if (isFull) notify(`At most ${RUN_STYLES.length} runs can be told apart in one figure.`);
        run.isOverlaid = wanted && !isFull;
        this.show(this.#shown);
      },
    });
  }

  #remove(runs: Run[]): void {
    const putBack = discard(runs);
    this.#runs = this.#runs.filter((run) => !runs.includes(run));
    this.show(this.#runs.at(-1));
    notify(runs.length === 1 ? `Run ${runs[0].number} was removed.` : `${runs.length} runs were removed.`, () => {
      putBack();
      this.#runs = [...this.#runs, ...runs].sort((a, b) => a.number - b.number);
      this.show(runs.at(-1));
    });
  }
}
