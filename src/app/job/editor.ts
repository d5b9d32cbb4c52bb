import { acceptCompletion, autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { Annotation, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, tooltips } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { byId } from '../dom.js';
import type { Fault } from '../worker/protocol.js';
import { completeJob } from './completion.js';

/** Marks a change that the page made, and not the user. */
const BY_PAGE = Annotation.define<true>();

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, class: 'key' },
  { tag: tags.comment, class: 'comment' },
]);

/** The job's text in CodeMirror, with completion from the job schema and the check's error in its place. */
export class Editor {
  readonly #view: EditorView;
  readonly #freshState: (text: string) => EditorState;

  constructor(onInput: () => void) {
    const extensions = [
      [lineNumbers(), history(), bracketMatching(), yaml(), syntaxHighlighting(COLOURS), EditorView.lineWrapping],
      [autocompletion({ override: [completeJob], icons: false }), tooltips({ parent: document.body })],
      // Ctrl+Enter is the page's, for Run.
      keymap.of([
        { key: 'Tab', run: acceptCompletion },
        ...historyKeymap,
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
      ]),
      EditorView.contentAttributes.of({
        id: 'job-text',
        'aria-labelledby': 'job-label',
        'aria-describedby': 'job-error',
      }),
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged && !transactions.some((transaction) => transaction.annotation(BY_PAGE))) onInput();
      }),
    ];
    this.#freshState = (doc) => EditorState.create({ doc, extensions });
    this.#view = new EditorView({ state: this.#freshState(''), parent: byId('editor') });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** An edit of the same job, which Ctrl+Z takes back. */
  set text(insert: string) {
    if (insert === this.text) return;
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert },
      annotations: BY_PAGE.of(true),
    });
  }

  /** Another job, with a history of its own. */
  open(text: string): void {
    this.#view.setState(this.#freshState(text));
  }

  mark(fault: Fault | undefined): void {
    const { state, contentDOM } = this.#view;
    const diagnostics: Diagnostic[] = [];
    if (fault?.line && fault.line <= state.doc.lines) {
      const line = state.doc.line(fault.line);
      // A message starts with the dotted key that it is about. That key and its value are marked, or else the line.
      const key = /^(?:[\w-]+\.)*([A-Za-z_][\w-]*)(?:\.\d+)*:/.exec(fault.message)?.[1];
      const place = (key && new RegExp(`\\b${key}"?:\\s*[^\\s,{}[\\]#]*`).exec(line.text)) || /\S.*/.exec(line.text);
      const from = line.from + (place?.index ?? 0);
      diagnostics.push({ from, to: from + (place?.[0].length ?? 0), severity: 'error', message: fault.message });
    }
    contentDOM.ariaInvalid = String(diagnostics.length > 0);
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  /** Selects a line and brings it into view. */
  goTo(number: number): void {
    const { doc } = this.#view.state;
    const { from, to } = doc.line(Math.min(number, doc.lines));
    byId<HTMLDetailsElement>('job').open = true;
    this.#view.dispatch({
      selection: { anchor: from, head: to },
      effects: EditorView.scrollIntoView(from, { y: 'center' }),
    });
    this.#view.focus();
  }
}
