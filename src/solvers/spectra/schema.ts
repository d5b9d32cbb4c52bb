import * as z from 'zod';
import { LIMITS } from '../../input/limits.js';

/** One [x, y, z] for each site. */
export const siteVectors = z.array(z.array(z.number()).length(3)).min(1).max(LIMITS.sites);

export const dipoles = siteVectors.describe('The transition dipole [x, y, z] of each site, in any unit.');
