import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const transportView: View<Result<'transport'>> = { table: () => [], figures: () => [], headlines: () => [] };
