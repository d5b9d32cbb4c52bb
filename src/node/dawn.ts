import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';

/** glibc's flag that keeps a library loaded after it is closed. */
const RTLD_NODELETE = 0x1000;

/** Dawn's pending work points into its instance, so one that is collected early crashes the process. */
const instances: GPU[] = [];
const found: { hardware?: Promise<GPU | undefined>; software?: Promise<GPU | undefined> } = {};

/**
 * WebGPU through the optional package `webgpu` (Dawn). With `software`, a Linux machine without a usable GPU gets
 * SwiftShader. Without it, such a machine does not even load Dawn, which would print warnings.
 */
export async function nodeGpu({ software }: { software: boolean }): Promise<GPU | undefined> {
  found.hardware ??= mayHaveHardware() ? withAdapter() : Promise.resolve(undefined);
  const hardware = await found.hardware;
  if (hardware || !software) return hardware;
  found.software ??= withSwiftShader();
  return found.software;
}

function mayHaveHardware(): boolean {
  if (process.platform !== 'linux') return true;
  const renders = existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
  return (renders || existsSync('/dev/nvidiactl') || existsSync('/dev/dxg')) && hasVulkanDriver();
}

function hasVulkanDriver(): boolean {
  const { VK_DRIVER_FILES, VK_ICD_FILENAMES, VK_ADD_DRIVER_FILES, XDG_DATA_DIRS = '' } = process.env;
  const roots = ['/etc', '/usr/share', '/usr/local/share', '/run/opengl-driver/share', ...XDG_DATA_DIRS.split(':')];
  const named = Boolean(VK_DRIVER_FILES || VK_ICD_FILENAMES || VK_ADD_DRIVER_FILES);
  return named || roots.some((root) => existsSync(join(root, 'vulkan/icd.d')));
}

async function withAdapter(): Promise<GPU | undefined> {
  const dawn = await import('webgpu').catch(() => undefined);
  if (!dawn) return undefined;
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
