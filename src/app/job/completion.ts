import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import * as z from 'zod';
import { descriptionOf, expected, formsOf, type Schema, TAG, wordsOf } from '../../job/schema/shapes.js';
import { jobSchema } from '../../library/catalogue.js';
import { type Level, levelsAt } from './cursor.js';

/** Reading a longer text at every keystroke would slow typing down. */
const MOST_CHARACTERS = 200_000;

/** The forms that a value may take, or an entry of it if it is a list. Operators nest without end, hence `lists`. */
function entriesOf(schema: Schema, lists = 3): Schema[] {
  return formsOf(schema).flatMap((form) =>
    form instanceof z.ZodArray && lists > 0 ? entriesOf(form.element, lists - 1) : form,
  );
}

/** The keys of a mapping, each with its schema in every form that the mapping's `type` allows. */
function keysOf(forms: Schema[], { type }: Level): [string, Schema][] {
  const mappings = forms.filter((form) => form instanceof z.ZodObject);
  const typed = mappings.filter(({ shape }) => type && shape[TAG] && wordsOf(shape[TAG]).includes(type));
  return (typed.length > 0 ? typed : mappings).flatMap(({ shape }) => Object.entries<Schema>(shape));
}

function formsAt(levels: Level[]): Schema[] {
  return levels.reduce<Schema[]>(
    (forms, level) => [
      ...keysOf(forms, level).flatMap(([name, schema]) => (name === level.key ? entriesOf(schema) : [])),
      ...forms.flatMap((form) => (form instanceof z.ZodRecord ? entriesOf(form.valueType) : [])),
    ],
    [jobSchema],
  );
}

/** What the job schema allows after the text `before`: keys, or the words that a value may be. */
export function optionsAfter(before: string): Completion[] {
  const levels = levelsAt(before);
  const last = levels.at(-1);
  if (!last || /(^|\s)#[^\n]*$/.test(before)) return [];
  let options: Completion[];
  if (last.key === undefined) {
    const keys = keysOf(formsAt(levels.slice(0, -1)), last).filter(
      ([name]) => !last.keys.includes(name) && name[0] !== '$',
    );
    options = keys.map(([label, schema]) => ({
      label,
      apply: before.endsWith('"') ? label : `${label}: `,
      boost: label === TAG ? 1 : 0,
      info: [descriptionOf(schema), label === TAG ? '' : `Give ${expected(schema)}.`].join(' ').trim(),
    }));
  } else {
    const wordsIn = (form: Schema): string[] => {
      if (form instanceof z.ZodBoolean) return ['true', 'false'];
      // The name of a type stands for { type: name }.
      return wordsOf((form instanceof z.ZodObject && form.shape[TAG]) || form);
    };
    options = formsAt(levels)
      .flatMap(wordsIn)
      .map((label) => ({ label }));
  }
  return options.filter(({ label }, k) => options.findIndex((other) => other.label === label) === k);
}

export function completeJob(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/[A-Za-z\d][\w/-]*/);
  const from = word?.from ?? context.pos;
  if ((!word && !context.explicit) || from > MOST_CHARACTERS) return null;
  // A number is not the start of a word, unless help is asked for.
  if (/^\d[^d]*$/.test(word?.text ?? '') && !context.explicit) return null;
  return { from, options: optionsAfter(context.state.sliceDoc(0, from)), validFor: /^[\w/-]*$/ };
}
