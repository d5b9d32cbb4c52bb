import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const gmeView: View<Result<'gme'>> = { table: () => [], figures: () => [], headlines: () => [] };
