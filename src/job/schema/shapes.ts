// What the job schema says about a value, through zod's public accessors and its JSON Schema.
import * as z from 'zod';
import { alternatives, grouped } from '../../input/wording.js';
import { factor, matrix } from './parts.js';

export type Schema = z.core.$ZodType;

/** The key by which the forms of a task or a density are told apart. */
export const TAG = 'type';

export function unwrapped(schema: Schema): Schema {
  if (schema instanceof z.ZodPipe) return unwrapped(schema.in);
  return schema instanceof z.ZodOptional || schema instanceof z.ZodDefault ? unwrapped(schema.unwrap()) : schema;
}

export function isMatrix(schema: Schema): boolean {
  return schema instanceof z.ZodUnion && (schema.options === matrix.options || schema.options === factor.options);
}

/** The forms that a value may take: the schema itself, or the members of a union. */
export function formsOf(schema: Schema): Schema[] {
  const inner = unwrapped(schema);
  return inner instanceof z.ZodUnion ? inner.options.flatMap(formsOf) : [inner];
}

function valuesOf(schema: Schema): unknown[] {
  return schema instanceof z.ZodEnum ? schema.options : schema instanceof z.ZodLiteral ? [...schema.values] : [];
}

/** Slow enough to be kept for explaining an error. */
function boundsOf(schema: Schema): z.core.JSONSchema.JSONSchema {
  const bounds = knownBounds.get(schema) ?? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  knownBounds.set(schema, bounds);
  return bounds;
}

const knownBounds = new WeakMap<Schema, z.core.JSONSchema.JSONSchema>();
const ANY_NUMBER = z.number();

/** What a list holds. Every tuple in a job holds numbers. */
export function entryOf(list: z.ZodArray | z.ZodTuple): Schema {
  return list instanceof z.ZodArray ? list.element : ANY_NUMBER;
}

/** The words that a schema allows. */
export function wordsOf(schema: Schema): string[] {
  return formsOf(schema).flatMap((form) => valuesOf(form).filter((word) => typeof word === 'string'));
}

export function isOptional(schema: Schema): boolean {
  return schema instanceof z.ZodPipe ? isOptional(schema.in) : unwrapped(schema) !== schema;
}

export function descriptionOf(schema: Schema): string | undefined {
  return z.globalRegistry.get(schema)?.description ?? z.globalRegistry.get(unwrapped(schema))?.description;
}

/** The fewest and the most entries of a list. */
export function lengthsOf(schema: z.ZodArray | z.ZodTuple): [number, number] {
  const { prefixItems, minItems = 0, maxItems = Infinity } = boundsOf(schema);
  return prefixItems ? [prefixItems.length, prefixItems.length] : [minItems, maxItems];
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
    if (inner instanceof z.ZodDiscriminatedUnion) return [`a mapping with a ${TAG}`];
    if (inner instanceof z.ZodUnion) return inner.options.flatMap(phrases);
    if (valuesOf(inner).length > 0) return valuesOf(inner).map(String);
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
  const { type, minimum, exclusiveMinimum, maximum, exclusiveMaximum, multipleOf } = boundsOf(schema);
  const bounds = Object.entries({
    'of at least': minimum,
    above: exclusiveMinimum,
    'at most': maximum,
    below: exclusiveMaximum,
    'divisible by': multipleOf,
  }).flatMap(([words, bound]) =>
    typeof bound === 'number' && Math.abs(bound) < Number.MAX_SAFE_INTEGER
      ? `${words} ${Number.isInteger(bound) ? grouped(bound) : bound}`
      : [],
  );
  return `${type === 'integer' ? 'a whole number' : 'a number'} ${bounds.join(' and ').replace(/^at most/, 'of at most')}`.trim();
}
