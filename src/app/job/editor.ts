import { byId, type Child, fill, make } from '../dom.js';

/** Beyond this the text is shown plainly: an element for each line would slow typing down. */
const MOST_CHARACTERS = 40_000;
const TOKEN = /((?:^|(?<=\s))#.*$|[\w."-]+(?=:(?:\s|$)))/;

function highlighted(line: string): Child[] {
  return line
    .split(TOKEN)
    .map((part, k) => (k % 2 === 0 ? part : make('span', { className: part[0] === '#' ? 'comment' : 'key' }, part)));
}

/** A plain text area. Behind it lies a copy of its text, with line numbers, colours and the faulty line. */
export class Editor {
  readonly #area = byId<HTMLTextAreaElement>('job-text');
  readonly #lines = byId('editor-lines');
  #faultyLine?: number;

  constructor(onInput: () => void) {
    this.#area.oninput = () => {
      this.#paint();
      onInput();
    };
  }

  get text(): string {
    return this.#area.value;
  }

  set text(text: string) {
    this.#area.value = text;
    this.#paint();
  }

  mark(line: number | undefined): void {
    this.#faultyLine = line;
    this.#area.ariaInvalid = String(line !== undefined);
    this.#paint();
  }

  /** Selects a line and brings it into view. */
  goTo(line: number): void {
    const lines = this.text.split('\n', line);
    const end = lines.join('\n').length;
    byId<HTMLDetailsElement>('job').open = true;
    this.#area.setSelectionRange(end - lines[lines.length - 1].length, end);
    this.#area.focus();
    this.#lines.children[line - 1]?.scrollIntoView({ block: 'center' });
  }

  #paint(): void {
    const isPlain = this.text.length > MOST_CHARACTERS;
    byId('editor').classList.toggle('plain', isPlain);
    const rows = (isPlain ? [] : this.text.split('\n')).map((line, k) =>
      make('div', { className: k + 1 === this.#faultyLine ? 'faulty' : '' }, ...highlighted(line)),
    );
    fill(this.#lines, ...rows);
  }
}
