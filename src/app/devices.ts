import { namesSoftware } from '../engine/gpu/adapter-name.js';
import { byId } from './dom.js';
import { Engine } from './engine.js';
import type { Devices } from './worker/protocol.js';

const isHardware = (device?: string) => device !== undefined && !namesSoftware(device);

function processorOf({ threads }: Devices): string {
  if (threads > 1) return `WebAssembly on ${threads} threads`;
  return `WebAssembly on one thread${crossOriginIsolated ? '' : ', since the page is not cross-origin isolated'}`;
}

/** Where jobs run here. A fallback is said to be one. */
function describe(devices: Devices): { message: string; isFallback: boolean } {
  const { webgpu, webgl } = devices;
  const small = `Small jobs, and those that need double precision, run in ${processorOf(devices)}.`;
  if (isHardware(webgpu))
    return { message: `Large jobs run in WebGPU on ${webgpu}, if that proves faster. ${small}`, isFallback: false };
  const lack = webgpu ? 'WebGPU has only a software adapter here' : 'This browser has no WebGPU';
  const instead = isHardware(webgl)
    ? `large jobs may run in WebGL2 on ${webgl}. ${small}`
    : `jobs run in ${processorOf(devices)}.`;
  return { message: `${lack}, so ${instead}`, isFallback: true };
}

/** Finds out what this browser has, says so, and disables the backends that it lacks. */
export async function showDevices(): Promise<Devices> {
  const outcome = await Engine.ask('devices', null);
  const devices = 'answer' in outcome ? outcome.answer : { threads: 1 };
  const { message, isFallback } = describe(devices);
  Object.assign(byId('devices'), { textContent: message, className: isFallback ? 'hint fallback' : 'hint' });
  for (const option of byId<HTMLSelectElement>('backend').options) {
    if (option.value !== 'webgpu' && option.value !== 'webgl') continue;
    const device = devices[option.value];
    option.disabled = !device;
    if (!isHardware(device)) option.text += device ? ' (software)' : ' (absent)';
  }
  return devices;
}
