import type { Backend } from '../../backend.js';
import { withFallback } from '../../fallback.js';
import { Audit } from '../../gpu/audit.js';
import { GpuBackend } from '../../gpu/backend.js';
import type { Driver } from '../../gpu/driver.js';
import { driverOn, openHost, reopener, type WebGpuOptions } from '../backend.js';
import type { DeviceSource } from '../connection.js';
import { kernelsFor } from '../stages/index.js';
import { loadShared } from './resident.js';
import { Rounds } from './rounds.js';

/** One device for many runs. */
export interface SharedDevice {
  /** A backend whose dispatches are merged with those of the others. What finds no room among them runs on its own. */
  backend(): Backend;
  isLost(): boolean;
  close(): void;
}

/** Undefined when there is no suitable adapter. */
export async function openSharedDevice(
  source: DeviceSource,
  options: WebGpuOptions,
): Promise<SharedDevice | undefined> {
  const host = await openHost(source, options);
  if (!host) return undefined;
  const rounds = await Rounds.open(host).catch((error) => {
    host.connection.close();
    throw error;
  });
  const alone: Driver = { ...driverOn(host, options), close: async () => {} };
  const together: Driver = {
    ...alone,
    candidates(offered) {
      const [{ make }] = kernelsFor(offered);
      return [
        {
          name: 'shared',
          identify: (equation) => `shared ${make(equation).code}`,
          load: (equation, batch) => loadShared(rounds, make(equation), equation, batch),
        },
      ];
    },
  };
  const audit = options.reference && new Audit(options.reference);
  const on = (driver: Driver) => new GpuBackend('webgpu', driver, reopener(source, options), { ...options, audit });
  return {
    backend: () => withFallback(on(together), Infinity, () => on(alone)),
    isLost: () => host.connection.loss !== undefined,
    close() {
      rounds.release();
      host.connection.close();
    },
  };
}
