import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const absorptionView: View<Result<'absorption'>> = { table: () => [], figures: () => [], headlines: () => [] };
