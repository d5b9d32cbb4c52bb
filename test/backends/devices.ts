// Real WebGPU devices, watched or given a fault.
import { InputError } from '../../src/errors.js';

/** An entry point that shows `onDevice` every device it hands out. */
export function watched(gpu, onDevice) {
  return {
    async requestAdapter(options) {
      const adapter = await gpu.requestAdapter(options);
      const requestDevice = async (descriptor) => {
        const device = await adapter.requestDevice(descriptor);
        onDevice(device, adapter);
        return device;
      };
      return { info: adapter.info, limits: adapter.limits, requestDevice };
    },
  };
}

/** Calls `listener(result, ...arguments)` after every call of a method. */
export function listen(object, method, listener) {
  const original = object[method].bind(object);
  object[method] = (...values) => {
    const result = original(...values);
    listener(result, ...values);
    return result;
  };
}

export const HARDWARE = { vendor: 'nvidia', architecture: 'ampere', device: '', description: '' };

/** An entry point whose adapters describe themselves as `info`. */
export const posing = (gpu, info, onDevice = (_) => {}) => ({
  requestAdapter: async () => ({ ...(await watched(gpu, onDevice).requestAdapter()), info }),
});

/** Each returns what gives a device its fault. */
export const FAULTS = {
  none: () => () => {},
  absent: () => {
    throw new InputError('backend', 'the package webgpu (Dawn) is not installed', 'Install it, or use the cpu backend');
  },
  /** Lost during a dispatch of so many rows. */
  lostWithRows: (rows) => (device) => {
    const onPass = (pass) =>
      listen(pass, 'dispatchWorkgroups', (_, __, y) => y >= rows && queueMicrotask(() => device.destroy()));
    listen(device, 'createCommandEncoder', (encoder) => listen(encoder, 'beginComputePass', onPass));
  },
  /** `text` in a shader becomes `replacement`. */
  miscompile: (text, replacement) => (device) => {
    const create = device.createShaderModule.bind(device);
    device.createShaderModule = ({ code }) => create({ code: code.replace(text, replacement) });
  },
  /** Room for so many bytes. `alive` holds the buffers that have not been destroyed. */
  littleMemory:
    (bytes, alive = new Set()) =>
    (device) => {
      let exceeded = false;
      listen(device, 'createBuffer', (buffer) => {
        listen(buffer, 'destroy', () => alive.delete(buffer));
        exceeded = [...alive.add(buffer)].reduce((total, { size }) => total + size, 0) > bytes;
      });
      const filters = [];
      listen(device, 'pushErrorScope', (_, filter) => filters.push(filter));
      const pop = device.popErrorScope.bind(device);
      device.popErrorScope = () => {
        const report = pop();
        if (filters.pop() !== 'out-of-memory' || !exceeded) return report;
        exceeded = false;
        return Promise.resolve({ message: 'out of memory' });
      };
    },
};
