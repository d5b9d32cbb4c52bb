import * as z from 'zod';
import { absorptionSchema } from './absorption/schema.js';
import { correlationSchema } from './correlation/schema.js';
import { dynamicsSchema } from './dynamics/schema.js';
import { gmeSchema } from './gme/schema.js';
import { jumpsSchema } from './jumps/schema.js';
import { ratesSchema } from './rates/schema.js';
import { redfieldSchema } from './redfield/schema.js';
import { steadyStateSchema } from './steady-state/schema.js';
import { tclSeriesSchema } from './tcl-series/schema.js';
import { transportSchema } from './transport/schema.js';

export const taskSchema = z.discriminatedUnion('type', [
  dynamicsSchema,
  gmeSchema,
  tclSeriesSchema,
  ratesSchema,
  transportSchema,
  redfieldSchema,
  jumpsSchema,
  steadyStateSchema,
  correlationSchema,
  absorptionSchema,
]);
