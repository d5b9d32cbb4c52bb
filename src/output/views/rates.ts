import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const ratesView: View<Result<'rates'>> = { table: () => [], figures: () => [], headlines: () => [] };
