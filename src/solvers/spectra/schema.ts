import { vectors } from '../../job/schema/parts.js';

export const dipoles = vectors.describe('The transition dipole [x, y, z] of each site, in any unit.');
