import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const redfieldView: View<Result<'redfield'>> = { table: () => [], figures: () => [], headlines: () => [] };
