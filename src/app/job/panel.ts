import { describeError } from '../../errors.js';
import { valueAt } from '../../job/paths.js';
import type { Figure } from '../../output/view.js';
import type { Plan } from '../../run/plan.js';
import { button, byId, fill, make } from '../dom.js';
import { Engine } from '../engine.js';
import { retitled } from '../gallery.js';
import { notify } from '../notice.js';
import type { Fault, FileRole, Order, Source } from '../worker/protocol.js';
import { outlineOf, withKey } from './document.js';
import { type Draft, DraftKeeper } from './draft.js';
import { Editor } from './editor.js';
import { bytesOf, jobTextIn, listFiles, namesFile, ROLE_NAMES, watchForFiles, withFileAs } from './files.js';
import { Form } from './form.js';
import { describePlan } from './plan.js';
import { baseName } from './source.js';

const PAUSE_BEFORE_CHECK_MS = 250;

interface Listeners {
  /** The job is another one, not an edit of the last. */
  onLoad(): void;
  onEdit(): void;
  /** Shows a file if it holds a result, and gives the text of its job. */
  openResult(name: string, bytes: Uint8Array): Promise<string | undefined>;
  /** The figures of the job's baths. */
  onPreview(figures: Figure[]): void;
}

/** The job being written: its text, form and files, checked and planned after every change. */
export class JobPanel {
  readonly #editor = new Editor(() => this.#changed());
  readonly #form = new Form((key, value) => this.#set(key, value));
  readonly #backend = byId<HTMLSelectElement>('backend');
  readonly #checker = new Engine();
  readonly #listeners: Listeners;
  readonly #keeper = new DraftKeeper();
  #files: Source['files'] = {};
  #timer?: ReturnType<typeof setTimeout>;
  /** Set while the job is being checked. */
  #settlePlan?: (plan: Plan | undefined) => void;
  #plan: Promise<Plan | undefined> = Promise.resolve(undefined);

  constructor(listeners: Listeners) {
    this.#listeners = listeners;
    this.#backend.onchange = () => this.#check();
    watchForFiles((files) => this.#receive(files).catch((error) => notify(describeError(error))));
  }

  /** With only the files that the text names. */
  get source(): Source {
    const { text } = this.#editor;
    return { text, files: Object.fromEntries(Object.entries(this.#files).filter(([name]) => namesFile(text, name))) };
  }

  get order(): Order {
    return { text: this.#editor.text, files: this.#files, backend: this.#backend.value as Order['backend'] };
  }

  /** That of the job as it stands; undefined if it fails its check. */
  get plan(): Promise<Plan | undefined> {
    return this.#plan;
  }

  /** Whether closing the page would lose edits. */
  get isAtRisk(): boolean {
    return !this.#keeper.isSafe;
  }

  /** Replaces the job. One that was edited stays among the user's own. */
  load(draft: Draft, message?: string, isOfShownResult = false): void {
    const earlier = this.#keeper.draft;
    const undo = earlier.id && earlier.id !== draft.id ? () => this.load(earlier) : undefined;
    const fate = this.isAtRisk ? 'Your edited job was replaced.' : 'Your edited job is kept under Examples.';
    this.#form.forget();
    this.#editor.open(draft.text);
    // The editor has its own line ends.
    this.#keeper.begin({ ...draft, text: this.#editor.text });
    this.#replace(this.#keeper.draft);
    if (!isOfShownResult) this.#listeners.onLoad();
    if (message || undo) notify([message, undo && fate].filter(Boolean).join(' '), undo);
  }

  showFault(fault: Fault | undefined): void {
    const { message, line } = fault ?? {};
    const place = line ? button(`Line ${line}`, () => this.#editor.goTo(line)) : make('b', {}, 'Error');
    fill(byId('job-error'), ...(fault ? [place, ' ', message] : [])).hidden = !fault;
    this.#editor.mark(fault);
  }

  #restorer(): () => void {
    const earlier = { text: this.#editor.text, files: this.#files };
    return () => this.#replace(earlier);
  }

  #replace({ text, files }: Source): void {
    this.#editor.text = text;
    this.#files = files;
    listFiles(files, {
      use: (name, role) => this.#use(name, role),
      remove: (name) => {
        const { [name]: _, ...rest } = this.#files;
        this.#replace({ text: this.#editor.text, files: rest });
      },
    });
    this.showFault(undefined);
    this.#changed({ pause: 0 });
  }

  #set(key: string, value: unknown): void {
    this.#editor.text = retitled(withKey(this.#editor.text, key, value));
    this.#changed({ isTyping: key !== 'task' });
  }

  #changed({ pause = PAUSE_BEFORE_CHECK_MS, isTyping = false } = {}): void {
    const job = outlineOf(this.#editor.text);
    this.#form.show(job, isTyping);
    const title = valueAt(job, 'title');
    if (job || pause === 0) byId('job-title').textContent = typeof title === 'string' ? title : 'Untitled job';
    this.#keeper.update({ text: this.#editor.text, files: this.#files });
    this.#listeners.onEdit();
    this.#check(pause);
  }

  #check(pause = 0): void {
    const plan = byId('plan');
    plan.ariaBusy = 'true';
    if (!this.#settlePlan) {
      this.#plan = new Promise((resolve) => {
        this.#settlePlan = resolve;
      });
    }
    const settle = (planned?: Plan) => {
      fill(plan, ...(planned ? describePlan(planned) : [])).ariaBusy = 'false';
      this.#settlePlan?.(planned);
      this.#settlePlan = undefined;
    };
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const timer = this.#timer;
      const outcome = await this.#checker.call('check', this.order, (planned) => {
        if (timer !== this.#timer) return;
        this.showFault(undefined);
        settle(planned);
      });
      if (!outcome || timer !== this.#timer) return;
      this.#listeners.onPreview('answer' in outcome ? outcome.answer : []);
      if ('answer' in outcome) return;
      this.showFault(outcome.fault);
      settle();
    }, pause);
  }

  async #receive(dropped: File[]): Promise<void> {
    const sorted: { name: string; bytes: Uint8Array; text: string | undefined }[] = [];
    let ofResult: { name: string; text: string } | undefined;
    for (const file of dropped) {
      const [{ name }, bytes] = [file, await bytesOf(file)];
      const text = /\.(json|npz)$/i.test(name) ? await this.#listeners.openResult(name, bytes) : undefined;
      if (text) ofResult = { name, text };
      else sorted.push({ name, bytes, text: jobTextIn(name, bytes) });
    }
    const [job = ofResult, another] = sorted.filter(({ text }) => text !== undefined);
    if (another) return notify(`${job?.name} and ${another.name} are both jobs. Drop one at a time.`);
    const data = sorted.filter(({ text }) => text === undefined);
    const kept = Object.entries(this.#files).filter(([old]) => data.every(({ name }) => name !== baseName(old)));
    const files = Object.fromEntries([...kept, ...data.map(({ name, bytes }) => [name, bytes])]);
    if (job) return this.load({ text: job.text as string, files }, `Opened ${job.name}.`, job === ofResult);
    this.#replace({ text: this.#editor.text, files });
    for (const { name, bytes } of data) {
      if (namesFile(this.#editor.text, name)) notify(`The job now reads ${name}.`);
      else await this.#place(name, bytes);
    }
  }

  /** Puts a file that the job does not name where its shape suggests. */
  async #place(name: string, bytes: Uint8Array): Promise<void> {
    const outcome = await Engine.ask('guessRole', { name, bytes });
    if ('fault' in outcome) return notify(outcome.fault.message);
    this.#use(name, outcome.answer);
  }

  #use(name: string, role: FileRole): void {
    const { text } = this.#editor;
    const job = outlineOf(text);
    if (!job) {
      notify(`The page cannot edit this job for you. Name the file in its text, as { file: ${name} }.`);
      return;
    }
    const undo = this.#restorer();
    this.#replace({ text: retitled(withFileAs(text, job, role, name)), files: this.#files });
    notify(`${name} is now ${ROLE_NAMES[role]}.`, undo);
  }
}
