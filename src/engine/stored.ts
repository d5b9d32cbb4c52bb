import * as z from 'zod';

/** How one kind of data is kept in a checkpoint. */
export interface Stored<T> {
  /** Raised whenever the data changes its layout or its meaning. */
  version: number;
  /** Data that does not have this shape is computed again. */
  shape(): z.ZodType<T>;
  /** Brings data of an earlier version up to this one. Without it, such data is computed again. */
  migrate?(value: unknown, version: number): unknown;
}

/** Any number, infinite or not. */
export const storedNumber = () => z.custom<number>((value) => typeof value === 'number');
export const storedNumbers = () => z.array(storedNumber());
export const storedReals = () => z.custom<Float64Array>((value) => value instanceof Float64Array);
export const storedComplex = () => z.object({ re: storedNumber(), im: storedNumber() });
export const storedSeries = () => z.object({ re: storedNumbers(), im: storedNumbers() });

export const storedMatrix = () =>
  z
    .object({ size: z.int(), re: storedReals(), im: storedReals() })
    .refine(({ size, re, im }) => re.length === size * size && im.length === re.length);

/** An object with these keys, whose insides the checksum and the version vouch for. */
export const storedWith = <T extends object>(...keys: (keyof T & string)[]) =>
  z.custom<T>((value) => keys.every((key) => key in Object(value)));
