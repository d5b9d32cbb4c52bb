import { TooLargeError } from '../../errors.js';
import { describeBytes } from '../footprint.js';

export function outOfMemory(neededBytes: number, grantedBytes: number): TooLargeError {
  const [needed, granted] = [Math.max(neededBytes, grantedBytes), grantedBytes].map(describeBytes);
  return new TooLargeError(
    'hierarchy',
    `it needs ${needed} of GPU memory, and the device ran out after ${granted}`,
    'Lower the depth, close other programs that use the GPU, or use the cpu backend',
  );
}
