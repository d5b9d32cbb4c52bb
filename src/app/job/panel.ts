import { describeError } from '../../errors.js';
import { valueAt } from '../../job/paths.js';
import type { Figure } from '../../output/view.js';
import { button, byId, fill, make } from '../dom.js';
import { Engine } from '../engine.js';
import { retitled } from '../gallery.js';
import { notify } from '../notice.js';
import type { Fault, FileRole, Order, Source } from '../worker/protocol.js';
import { outlineOf, withKey } from './document.js';
import { Editor } from './editor.js';
import { bytesOf, jobTextIn, listFiles, namesFile, ROLE_NAMES, watchForFiles, withFileAs } from './files.js';
import { Form } from './form.js';
import { describePlan } from './plan.js';
import { baseName } from './source.js';

const PAUSE_BEFORE_CHECK_MS = 250;

interface Listeners {
  /** The job is another one, not an edit of the last. */
  onLoad(): void;
  onEdit(source: Source): void;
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
  #files: Source['files'] = {};
  #loadedText = '';
  #timer?: ReturnType<typeof setTimeout>;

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

  /** Replaces the job. If that loses any edits, the user is offered them back. */
  load(source: Source, message?: string): void {
    const undo = this.#editor.text === this.#loadedText ? undefined : this.#restorer();
    this.#form.forget();
    this.#replace(source);
    this.#loadedText = this.#editor.text;
    this.#listeners.onLoad();
    if (message || undo) notify(message ?? 'Your edited job was replaced.', undo);
  }

  showFault(fault: Fault | undefined): void {
    const { message, line } = fault ?? {};
    const place = line ? button(`Line ${line}`, () => this.#editor.goTo(line)) : make('b', {}, 'Error');
    fill(byId('job-error'), ...(fault ? [place, ' ', message] : [])).hidden = !fault;
    this.#editor.mark(line);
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
    this.#listeners.onEdit(this.source);
    this.#check(pause);
  }

  #check(pause = 0): void {
    const plan = byId('plan');
    plan.ariaBusy = 'true';
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const timer = this.#timer;
      const outcome = await this.#checker.call('check', this.order, (planned) => {
        if (timer !== this.#timer) return;
        this.showFault(undefined);
        fill(plan, ...describePlan(planned)).ariaBusy = 'false';
      });
      if (!outcome || timer !== this.#timer) return;
      this.#listeners.onPreview('answer' in outcome ? outcome.answer : []);
      if ('answer' in outcome) return;
      this.showFault(outcome.fault);
      fill(plan).ariaBusy = 'false';
    }, pause);
  }

  async #receive(dropped: File[]): Promise<void> {
    const read = await Promise.all(dropped.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })));
    const sorted = read.map((file) => ({ ...file, text: jobTextIn(file.name, file.bytes) }));
    const [job, another] = sorted.filter(({ text }) => text !== undefined);
    if (another) return notify(`${job.name} and ${another.name} are both jobs. Drop one at a time.`);
    const data = sorted.filter(({ text }) => text === undefined);
    const kept = Object.entries(this.#files).filter(([old]) => data.every(({ name }) => name !== baseName(old)));
    const files = Object.fromEntries([...kept, ...data.map(({ name, bytes }) => [name, bytes])]);
    if (job) return this.load({ text: job.text as string, files }, `Opened ${job.name}.`);
    this.#replace({ text: this.#editor.text, files });
    for (const { name, bytes } of data) {
      if (namesFile(this.#editor.text, name)) notify(`The job now reads ${name}.`);
      else await this.#place(name, bytes);
    }
  }

  /** Puts a file that the job does not name where its shape suggests. */
  async #place(name: string, bytes: Uint8Array): Promise<void> {
    const engine = new Engine();
    const outcome = await engine.call('guessRole', { name, bytes });
    engine.close();
    if (!outcome || 'fault' in outcome) return notify(outcome?.fault.message ?? `${name} could not be read.`);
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
