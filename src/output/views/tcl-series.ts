import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const tclSeriesView: View<Result<'tcl-series'>> = { table: () => [], figures: () => [], headlines: () => [] };
