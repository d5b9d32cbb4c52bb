import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const jumpsView: View<Result<'jumps'>> = { table: () => [], figures: () => [], headlines: () => [] };
