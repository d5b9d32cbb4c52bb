// What the job schema says about a value, read from zod's own description of it.
import * as z from 'zod';
import { alternatives, grouped } from '../../input/wording.js';
import { factor, matrix } from './parts.js';

export type Schema = z.core.$ZodType;

export function unwrapped(schema: Schema): Schema {
  const { def } = schema._zod;
  if (schema instanceof z.ZodPipe) return unwrapped(schema.in);
  return 'innerType' in def ? unwrapped(def.innerType as Schema) : schema;
}

export function isMatrix(schema: Schema): boolean {
  return schema instanceof z.ZodUnion && (schema.options === matrix.options || schema.options === factor.options);
}

/** The forms that a value may take: the schema itself, or the members of a union. */
export function formsOf(schema: Schema): Schema[] {
  const inner = unwrapped(schema);
  return inner instanceof z.ZodUnion ? inner.options.flatMap(formsOf) : [inner];
}

/** The words that a schema allows. */
export function wordsOf(schema: Schema): string[] {
  return formsOf(schema).flatMap((form) => [...(form._zod.values ?? [])].filter((word) => typeof word === 'string'));
}

export function isOptional(schema: Schema): boolean {
  return schema._zod.optin !== undefined;
}

export function descriptionOf(schema: Schema): string | undefined {
  return z.globalRegistry.get(schema)?.description ?? z.globalRegistry.get(unwrapped(schema))?.description;
}

/** The fewest and the most entries of a list. */
export function lengthsOf(schema: z.ZodArray | z.ZodTuple): [number, number] {
  if (schema instanceof z.ZodTuple) return [schema.def.items.length, schema.def.items.length];
  let [fewest, most] = [0, Infinity];
  for (const check of schema.def.checks ?? []) {
    const { minimum, maximum, length } = check._zod.def as { minimum?: number; maximum?: number; length?: number };
    [fewest, most] = [minimum ?? length ?? fewest, maximum ?? length ?? most];
  }
  return [fewest, most];
}

/** The dotted keys of the mappings that have a key called `name`. */
export function homesOf(name: string, schema: Schema, key = ''): string[] {
  const homes = formsOf(schema).flatMap((form) => {
    if (matrix.options.some((option) => option === form)) return [];
    if (form instanceof z.ZodArray) return homesOf(name, form.element, key);
    if (!(form instanceof z.ZodObject)) return [];
    return Object.entries<Schema>(form.shape).flatMap(([child, inner]) => [
      ...(child === name ? [key || 'the top level'] : []),
      ...homesOf(name, inner, key ? `${key}.${child}` : child),
    ]);
  });
  return [...new Set(homes)];
}

/** What the schema takes, in words that follow "Give". */
export function expected(schema: Schema): string {
  const phrases = (given: Schema): string[] => {
    const inner = unwrapped(given);
    if (isMatrix(inner))
      return ['a matrix (a list of rows, { re, im } or { file })', 'an operator such as sigma_z or { tensor }'];
    if (inner instanceof z.ZodDiscriminatedUnion) return [`a mapping with a ${inner.def.discriminator}`];
    if (inner instanceof z.ZodUnion) return inner.options.flatMap(phrases);
    if (inner._zod.values) return [...inner._zod.values].map(String);
    if (inner instanceof z.ZodNumber) return [expectedNumber(inner)];
    if (inner instanceof z.ZodBoolean) return ['true', 'false'];
    if (inner instanceof z.ZodString) return ['some text'];
    if (inner instanceof z.ZodObject) return [`{ ${Object.keys(inner.shape).join(', ')} }`];
    if (!(inner instanceof z.ZodArray || inner instanceof z.ZodTuple)) return ['a mapping'];
    const [fewest, most] = lengthsOf(inner);
    if (fewest === most) return [`a list of ${most}`];
    const ofNumbers = inner instanceof z.ZodArray && inner.element instanceof z.ZodNumber;
    const entries = [fewest > 0 ? `${fewest} or more` : '', ofNumbers ? 'numbers' : ''].join(' ').trim();
    return [entries ? `a list of ${entries}` : 'a list, in [ ] or with a dash before each entry'];
  };
  return alternatives([...new Set(phrases(schema))]);
}

function expectedNumber(schema: z.ZodNumber): string {
  const bounds = (schema.def.checks ?? []).flatMap((check) => {
    const def = check._zod.def as { check: string; value: number; inclusive: boolean };
    const bound = Number.isInteger(def.value) ? grouped(def.value) : def.value;
    if (def.check === 'greater_than') return def.inclusive ? `of at least ${bound}` : `above ${bound}`;
    if (def.check === 'less_than') return def.inclusive ? `at most ${bound}` : `below ${bound}`;
    return def.check === 'multiple_of' ? `divisible by ${bound}` : [];
  });
  return `${schema.isInt ? 'a whole number' : 'a number'} ${bounds.join(' and ').replace(/^at most/, 'of at most')}`.trim();
}
