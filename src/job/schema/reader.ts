import * as z from 'zod';
import { InputError, TooLargeError } from '../../errors.js';
import { codePageError } from '../../input/decode.js';
import { LIMITS } from '../../input/limits.js';
import { commaInNumber, parseJobNumber } from '../../input/numbers.js';
import { nameSpelt, unknownKey } from '../../input/spelling.js';
import { closest, grouped, shortened, shown } from '../../input/wording.js';
import { isTree, joinKey, type Tree } from '../paths.js';
import type { Job, JobSchema } from './job.js';
import { complexList, FILE_KINDS, type FileKind } from './parts.js';
import {
  descriptionOf,
  entryOf,
  expected,
  formsOf,
  homesOf,
  isMatrix,
  isOptional,
  lengthsOf,
  type Schema,
  TAG,
  unwrapped,
  wordsOf,
} from './shapes.js';

export type FileKey = { key: string; kind: FileKind | 'table' | 'modes' | 'field' | 'noisy table' };

/** Validates a job however it is spelt. `files` are the keys at which it has a `{ file }` in place of numbers. */
export function readJob(input: unknown, jobSchema: JobSchema): { job: Job; files: FileKey[] } {
  if (!isTree(input)) throw new InputError('job', `got ${shown(input)}`, 'Give a mapping with units, system and task');
  const reader = new JobReader(jobSchema, false);
  // Compiling a parser for each mapping would cost more than the single use saves.
  const parsed = jobSchema.safeParse(reader.read(input, jobSchema, ''), { jitless: true });
  if (parsed.success) {
    const { $schema, ...job } = parsed.data;
    return { job, files: reader.files };
  }
  new JobReader(jobSchema, true).read(input, jobSchema, '');
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(path.join('.') || 'job', 'the value is not allowed', message.replace(/\.$/, ''));
}

/**
 * Walks a value beside its schema and returns it in the standard spelling. It settles on one form of each union by the
 * value's shape, so an error speaks of the form that the user meant.
 */
class JobReader {
  readonly files: FileKey[] = [];
  readonly #jobSchema: JobSchema;
  readonly #explains: boolean;
  #values = 0;

  /** Lengths and the bounds on long lists of numbers are left to the schema, unless the reader is to explain a fault. */
  constructor(jobSchema: JobSchema, explains: boolean) {
    this.#jobSchema = jobSchema;
    this.#explains = explains;
  }

  read(given: unknown, declared: Schema, key: string): unknown {
    this.#count(1, key);
    const schema = unwrapped(declared);
    const value = plainList(given);
    const kind = FILE_KINDS.get(schema);
    if (kind) this.files.push({ key, kind });
    if (isMatrix(schema)) return this.#matrix(value, schema, key);
    const parts = formsOf(schema).includes(complexList.options[1]) ? complexParts([value]) : undefined;
    if (parts) return this.read({ re: parts.re[0], im: parts.im[0] }, schema, key);
    if (schema instanceof z.ZodDiscriminatedUnion) return this.#tagged(value, schema, key);
    if (schema instanceof z.ZodUnion) return this.read(value, formFor(value, schema, key), key);
    if (schema instanceof z.ZodObject && isTree(value)) return this.#mapping(value, schema, key);
    if (schema instanceof z.ZodRecord && isTree(value)) {
      const entry = (name: string) => [name, this.read(value[name], schema.valueType, joinKey(key, shortened(name)))];
      return Object.fromEntries(Object.keys(value).map(entry));
    }
    if (schema instanceof z.ZodArray || schema instanceof z.ZodTuple) return this.#list(value, schema, key);
    const leaf = respelt(value, schema);
    if (!z.safeParse(schema, leaf).success) throw refusal(value, schema, key);
    if (typeof leaf !== 'number' || isInRange(leaf)) return leaf;
    throw new TooLargeError(key, `got ${leaf}, and the limit is ${LIMITS.magnitude}`, 'Check the value and its unit');
  }

  #count(values: number, key: string): void {
    this.#values += values;
    if (this.#values <= LIMITS.jobValues) return;
    const problem = `the job holds more than the limit of ${grouped(LIMITS.jobValues)} values`;
    throw new TooLargeError(key, problem, 'Use fewer or smaller matrices');
  }

  #mapping(value: Tree, schema: z.ZodObject, key: string): Tree {
    const names = Object.keys(schema.shape);
    const typedAs = new Map<string, string>();
    for (const typed of Object.keys(value)) {
      const name = nameSpelt(typed, names);
      if (name === undefined)
        throw (
          codePageError(joinKey(key, shortened(typed)), typed) ??
          unknownKey(key, typed, names, homesOf(typed, this.#jobSchema))
        );
      const earlier = typedAs.get(name);
      if (earlier !== undefined) {
        const problem = `it is given twice, as ${shown(earlier)} and ${shown(typed)}`;
        throw new InputError(joinKey(key, name), problem, 'Keep one of them');
      }
      typedAs.set(name, typed);
    }
    const mapping: Tree = {};
    for (const name of names) {
      const child = typedAs.has(name) ? value[typedAs.get(name) as string] : undefined;
      if (child !== undefined && child !== null)
        mapping[name] = this.read(child, schema.shape[name], joinKey(key, name));
      else if (!isOptional(schema.shape[name])) throw missing(schema.shape[name], joinKey(key, name));
    }
    return mapping;
  }

  #list(value: unknown, schema: z.ZodArray | z.ZodTuple, key: string): unknown[] {
    const [fewest, most] = this.#explains ? lengthsOf(schema) : [0, LIMITS.jobValues];
    if (!Array.isArray(value) || value.length < fewest || (value.length > most && most === fewest)) {
      throw refusal(value, schema, key);
    }
    if (value.length > most) {
      throw new TooLargeError(key, `got ${shown(value)}, and the limit is ${grouped(most)}`, 'Give fewer entries');
    }
    const entry = entryOf(schema);
    if (!this.#explains && entry instanceof z.ZodNumber && value.findIndex((item) => !isInRange(item)) < 0) {
      this.#count(value.length, key);
      return value;
    }
    return Array.from(value, (item, k) => this.read(item, entry, joinKey(key, k)));
  }

  /** A mapping whose `type` decides its other keys. The type's name alone stands for { type: name }. */
  #tagged(given: unknown, schema: z.ZodDiscriminatedUnion, key: string): unknown {
    const value = typeof given === 'string' ? { [TAG]: given } : given;
    if (!isTree(value)) throw refusal(value, schema, key);
    const forms = formsOf(schema) as z.ZodObject[];
    const tags = z.enum(forms.flatMap((form) => wordsOf(form.shape[TAG])));
    const typed = Object.keys(value).find((name) => nameSpelt(name, [TAG]));
    if (typed === undefined) {
      const names = [...new Set(forms.flatMap((form) => Object.keys(form.shape)))];
      const stray = Object.keys(value).find((name) => !nameSpelt(name, names));
      throw stray === undefined ? missing(tags, joinKey(key, TAG)) : unknownKey(key, stray, names, []);
    }
    const chosen = this.read(value[typed], tags, joinKey(key, TAG)) as string;
    return this.read(value, forms.find((form) => wordsOf(form.shape[TAG]).includes(chosen)) as Schema, key);
  }

  #matrix(value: unknown, schema: Schema, key: string): unknown {
    const form = formFor(value, schema, key);
    const size = Array.isArray(value) ? value.length : 0;
    if (size > LIMITS.sites) {
      const problem = `the matrix has ${grouped(size)} rows, and the limit is ${grouped(LIMITS.sites)} sites`;
      throw new TooLargeError(key, problem, 'Use a smaller system');
    }
    const parts = complexParts(value);
    if (parts) return this.read(parts, schema, key);
    return this.read(value, form, key);
  }
}

/** A typed array as a list of numbers. */
function plainList(value: unknown): unknown {
  return ArrayBuffer.isView(value) && !(value instanceof DataView) ? Array.from(value as Float64Array, Number) : value;
}

function isInRange(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) <= LIMITS.magnitude;
}

/** Rows with complex numbers written as text, such as 0-4.4i, as { re, im }. */
function complexParts(rows: unknown): { re: unknown[][]; im: number[][] } | undefined {
  if (!Array.isArray(rows) || !rows.every((row) => Array.isArray(row) && row.length <= LIMITS.sites)) return undefined;
  const scalarOf = (item: unknown) => (typeof item === 'string' ? parseJobNumber(item) : undefined);
  if (!rows.some((row: unknown[]) => row.some((item) => scalarOf(item)?.im))) return undefined;
  return {
    re: rows.map((row: unknown[]) => row.map((item) => scalarOf(item)?.re ?? item)),
    im: rows.map((row: unknown[]) => row.map((item) => scalarOf(item)?.im ?? 0)),
  };
}

function formFor(value: unknown, union: Schema, key: string): Schema {
  const { options } = union as z.ZodUnion;
  const scores = options.map((option) => resemblance(value, option));
  if (Math.max(...scores) === 0) throw refusal(value, union, key);
  return options[scores.indexOf(Math.max(...scores))];
}

/** How much the value looks like the schema: 0 for not at all. */
function resemblance(given: unknown, schema: Schema): number {
  const value = plainList(given);
  const scores = formsOf(schema).map((form) => {
    if (form instanceof z.ZodArray || form instanceof z.ZodTuple) {
      return Array.isArray(value) ? 1 + resemblance(value[0], entryOf(form)) : 0;
    }
    if (form instanceof z.ZodRecord) return isTree(value) ? 1 : 0;
    if (!(form instanceof z.ZodObject)) return z.safeParse(form, respelt(value, form)).success ? 1 : 0;
    if (!isTree(value)) return 0;
    const names = Object.keys(form.shape);
    const likeness = (typed: string) => (nameSpelt(typed, names) ? 2 : closest(typed, names) ? 1 : 0);
    return Object.keys(value)
      .slice(0, names.length + 1)
      .reduce((sum, typed) => sum + likeness(typed), 1);
  });
  return Math.max(...scores);
}

/** A number, switch or name that was written as other text, in its standard form. */
function respelt(value: unknown, schema: Schema): unknown {
  if (schema instanceof z.ZodString && typeof value === 'number') return String(value);
  if (typeof value !== 'string') return value;
  if (schema instanceof z.ZodNumber) {
    const scalar = parseJobNumber(value);
    return scalar?.im === 0 ? scalar.re : value;
  }
  if (schema instanceof z.ZodBoolean) {
    return /^(true|yes|on)$/i.test(value) || (/^(false|no|off)$/i.test(value) ? false : value);
  }
  return nameSpelt(value, wordsOf(schema)) ?? value;
}

function refusal(value: unknown, schema: Schema, key: string): InputError {
  const garbled = typeof value === 'string' ? codePageError(key, value) : undefined;
  if (garbled) return garbled;
  if (typeof value === 'string' && /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(value.trim()))
    return commaInNumber(key, value.trim());
  const meant = typeof value === 'string' ? closest(value, wordsOf(schema)) : undefined;
  const takesNumber = formsOf(schema).some((form) => form instanceof z.ZodNumber);
  const hasUnit = takesNumber && typeof value === 'string' && /^[-+]?[\d.]{1,30}(e[-+]?\d{1,3})? ?[a-zÅ]/i.test(value);
  const lacksCommas = takesNumber && typeof value === 'string' && /^[-+.\de]{1,30}\s+[-+.]?\d/.test(value);
  const hint = lacksCommas
    ? ', with commas between numbers'
    : hasUnit
      ? ', in the job’s units and without naming them'
      : '';
  const remedy = `Give ${expected(schema)}${hint}`;
  const isCountedFromOne = value === 0 && /\.(site|exciton)$/.test(key);
  const problem = `got ${shown(value)}${isCountedFromOne ? ', but sites and excitons count from 1' : ''}`;
  return new InputError(key, problem, meant ? `Did you mean ${meant}? ${remedy}` : remedy);
}

function missing(schema: Schema, key: string): InputError {
  const description = descriptionOf(schema)?.replace(/\.$/, '');
  const remedy = `Give ${expected(schema)}`;
  return new InputError(key, 'it is missing', description ? `${remedy}. ${description}` : remedy);
}
