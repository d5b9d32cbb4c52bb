import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const dynamicsView: View<Result<'dynamics'>> = { table: () => [], figures: () => [], headlines: () => [] };
