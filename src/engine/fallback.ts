import { WebheomError } from '../errors.js';
import { type AnyEquation, stateSize } from '../hierarchy/blocks.js';
import { type Backend, type Batch, REGISTERS } from './backend.js';
import { ensureLoaded } from './session.js';

/**
 * A GPU backend that gives way to another when it cannot load an equation: when it refuses the form, fails the audit,
 * cannot compile, runs out of memory or is lost for good. `replace` supplies the other, which may take `memory` bytes.
 */
export function withFallback(gpu: Backend, memory: number, replace: (failure: WebheomError) => Backend): Backend {
  let current = gpu;
  const load = async (equation: AnyEquation, batch: Batch): Promise<void> => {
    try {
      await ensureLoaded(current, equation, batch, true);
    } catch (error) {
      const fits = 8 * REGISTERS * batch.members * stateSize(equation) <= memory;
      if (current !== gpu || !fits || !(error instanceof WebheomError)) throw error;
      current = replace(error);
      await load(equation, batch);
    }
  };
  return new Proxy({} as Backend, {
    get(_, key: keyof Backend) {
      const value = key === 'load' ? load : current[key];
      return typeof value === 'function' ? value.bind(current) : value;
    },
  });
}
