import type { Result } from '../../job/result.js';
import type { View } from '../view.js';

export const steadyStateView: View<Result<'steady-state'>> = {
  table: () => [],
  figures: () => [],
  headlines: () => [],
};
