import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { describeError, InputError } from '../errors.js';

/** glibc's flag that keeps a library loaded after it is closed. */
const RTLD_NODELETE = 0x1000;

/** Dawn's pending work points into its instance, so one that is collected early crashes the process. */
const instances: GPU[] = [];
const found: { hardware?: Promise<GPU | undefined>; software?: Promise<GPU | undefined> } = {};

/**
 * WebGPU through the optional package `webgpu` (Dawn). With `software`, a Linux machine without a usable GPU gets
 * SwiftShader. Without it, such a machine does not even load Dawn, which would print warnings. Where
 * there is something to mend, an `InputError` says what.
 */
export async function nodeGpu({ software }: { software: boolean }): Promise<GPU | undefined> {
  found.hardware ??= withHardware();
  if (!software) return found.hardware;
  const hardware = await found.hardware.catch(() => undefined);
  found.software ??= hardware ? undefined : withSwiftShader();
  return (await found.software) ?? found.hardware;
}

async function withHardware(): Promise<GPU | undefined> {
  if (process.platform !== 'linux') return withAdapter();
  const renders = existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
  const nvidia = existsSync('/dev/nvidiactl');
  if (hasVulkanDriver()) return renders || nvidia || existsSync('/dev/dxg') ? withAdapter() : undefined;
  if (!nvidia) return undefined;
  throw new InputError(
    'backend',
    'this machine has an NVIDIA GPU, but no Vulkan driver for it, which WebGPU needs',
    "Install the driver's Vulkan part (nvidia_icd.json) and libvulkan, or use the cpu backend",
  );
}

/** Why the package `webgpu` did not load, from the error of its import. */
export function dawnFailure(error: unknown): InputError {
  const message = describeError(error).split('\n')[0].replace(/\.$/, '');
  const version = /\bGLIBC(XX)?_[\d.]*\d|\bCXXABI_[\d.]*\d/.exec(message)?.[0];
  const failure = (problem: string, remedy: string) =>
    new InputError('backend', `the package webgpu (Dawn) ${problem}`, `${remedy}, or use the cpu backend`);
  if (version?.startsWith('GLIBC_')) {
    return failure(
      `needs a newer C library than this system has (${version}), as on RHEL 8`,
      'Run in a container with a newer Linux',
    );
  }
  if (version) {
    return failure(
      `needs a newer libstdc++ than this system has (${version}), as on RHEL 8 and 9`,
      "Put the libstdc++ of GCC 12 or later on LD_LIBRARY_PATH (from a GCC module, or conda's libstdcxx-ng)",
    );
  }
  if (/Cannot find (package|module) 'webgpu'/.test(message))
    return failure('is not installed', 'Run npm install webgpu');
  return failure(`did not load: ${message}`, 'Install it again');
}

function hasVulkanDriver(): boolean {
  const { VK_DRIVER_FILES, VK_ICD_FILENAMES, VK_ADD_DRIVER_FILES, XDG_DATA_DIRS = '' } = process.env;
  const roots = ['/etc', '/usr/share', '/usr/local/share', '/run/opengl-driver/share', ...XDG_DATA_DIRS.split(':')];
  const named = Boolean(VK_DRIVER_FILES || VK_ICD_FILENAMES || VK_ADD_DRIVER_FILES);
  return named || roots.some((root) => existsSync(join(root, 'vulkan/icd.d')));
}

async function withAdapter(): Promise<GPU | undefined> {
  const dawn = await import('webgpu').catch((error) => {
    throw dawnFailure(error);
  });
  const gpu = dawn.create([]);
  instances.push(gpu);
  return (await gpu.requestAdapter().catch(() => null)) ? gpu : undefined;
}

/** Points Vulkan at Chromium's software driver while Dawn starts, unless the user has named a driver. */
async function withSwiftShader(): Promise<GPU | undefined> {
  if (process.platform !== 'linux') return undefined;
  const folder = (await import('./chromium-files.js')).swiftShaderFolder();
  if (folder) preload(join(folder, 'libvulkan.so.1'));
  if (!folder || process.env.VK_DRIVER_FILES || process.env.VK_ICD_FILENAMES) return withAdapter();
  process.env.VK_ICD_FILENAMES = join(folder, 'vk_swiftshader_icd.json');
  return withAdapter().finally(() => delete process.env.VK_ICD_FILENAMES);
}

/** Dawn opens Vulkan's loader by name, and the search path is fixed at start-up; but one already loaded is found first. */
function preload(library: string): void {
  try {
    process.dlopen({ exports: {} }, library, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node always objects that the library is no add-on, after loading it.
  }
}
