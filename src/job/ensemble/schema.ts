import * as z from 'zod';

/** Dotted job keys, such as `baths.0.spectral_density.reorganization`, each with its values. */
export const sweep = z.record(z.string(), z.array(z.number()).min(1));

export const disorder = z.strictObject({ samples: z.int().min(1), seed: z.int().default(0) });
