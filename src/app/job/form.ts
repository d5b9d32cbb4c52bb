import { parseJobNumber } from '../../input/numbers.js';
import { type Tree, valueAt } from '../../job/paths.js';
import { TASKS } from '../../library/catalogue.js';
import { byId, make, refill } from '../dom.js';
import { isSwept, type Parameter, parametersOf } from './parameters.js';

/** What is no real number stays text, for the job's check to refuse. */
function valueTyped(typed: string): number | string | undefined {
  const scalar = parseJobNumber(typed);
  return scalar?.im === 0 && Number.isFinite(scalar.re) ? scalar.re : typed.trim() || undefined;
}

const typeOf = (job: Tree) => valueAt(job, 'task.type') ?? job.task;

/** The form for the common parameters. The job's text is the only state: the form shows it and changes it. */
export class Form {
  readonly #element = byId('form');
  readonly #set: (key: string, value: unknown) => void;
  /** A task's options come back when it is chosen again. */
  readonly #earlierTasks = new Map<unknown, unknown>();

  constructor(set: (key: string, value: unknown) => void) {
    this.#set = set;
  }

  forget(): void {
    this.#earlierTasks.clear();
  }

  /** Without an outline the fields stay, but cannot be changed. A field being typed in keeps its own spelling. */
  show(job: Tree | undefined, isTyping: boolean): void {
    this.#element.inert = !job;
    if (!job) return;
    this.#earlierTasks.set(typeOf(job), job.task);
    if (!isTyping)
      refill(this.#element, this.#taskField(job), ...parametersOf(job).map((one) => this.#field(one, job)));
  }

  #taskField(job: Tree): HTMLElement {
    const type = typeOf(job);
    const options = Object.entries(TASKS).map(
      ([
        value,
        {
          onPage: { name },
        },
      ]) => make('option', { value }, name),
    );
    const select = make('select', { id: 'field-task' }, ...options);
    select.value = typeof type === 'string' ? type : '';
    select.onchange = () => {
      const chosen = select.value;
      this.#set('task', this.#earlierTasks.get(chosen) ?? { type: chosen, ...TASKS[chosen].onPage.starter });
    };
    return make('label', { className: 'wide' }, make('span', {}, 'Task'), select);
  }

  #field({ key, label, unit, otherwise }: Parameter, job: Tree): HTMLElement {
    const swept = isSwept(job, key);
    const value = valueAt(job, key);
    const input = make('input', {
      id: `field-${key}`,
      value: swept || typeof value === 'object' ? '' : String(value ?? ''),
      placeholder: swept ? 'swept' : (otherwise ?? ''),
      disabled: swept,
      autocomplete: 'off',
      spellcheck: false,
    });
    input.oninput = () => {
      const typed = valueTyped(input.value);
      // A key that the job needs stays in it, and so in the form, while its field is empty.
      this.#set(key, typed ?? (otherwise === undefined ? '' : undefined));
    };
    const entry = make('span', { className: 'entry' }, input, unit && make('span', { className: 'unit' }, unit));
    return make('label', { title: key }, make('span', {}, label), entry);
  }
}
