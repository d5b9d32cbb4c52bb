import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const correlationView: View<Result<'correlation'>> = { table: () => [], figures: () => [], headlines: () => [] };
