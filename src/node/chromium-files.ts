import { execFileSync } from 'node:child_process';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

const COMMANDS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'microsoft-edge'];

/** The executables of Chrome and its relatives on this machine. The one in `CHROME_PATH` comes first. */
export function installedBrowsers(): string[] {
  const { CHROME_PATH, PATH = '', PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': programFilesX86 } = process.env;
  const candidates = [
    CHROME_PATH ?? '',
    '/opt/google/chrome/chrome',
    '/usr/lib/chromium/chromium',
    '/usr/lib64/chromium-browser/chromium-browser',
    ...PATH.split(delimiter).flatMap((folder) => (folder ? COMMANDS.map((command) => join(folder, command)) : [])),
    ...['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    ),
    ...[PROGRAMFILES, programFilesX86, LOCALAPPDATA].flatMap((folder) =>
      folder
        ? [`${folder}/Google/Chrome/Application/chrome.exe`, `${folder}/Microsoft/Edge/Application/msedge.exe`]
        : [],
    ),
  ];
  return candidates.filter((path) => existsSync(path));
}

/** A folder with SwiftShader's Vulkan driver and a Vulkan loader, as Chromium ships them for Linux. */
export function swiftShaderFolder(): string | undefined {
  const complete = (folder: string) =>
    ['vk_swiftshader_icd.json', 'libvulkan.so.1'].every((file) => existsSync(join(folder, file)));
  const installed = installedBrowsers().map((path) => dirname(realpathSync(path)));
  return unpackChromium(['swiftshader.tar.br']) ?? installed.find(complete);
}

/**
 * Unpacks archives of the package @sparticuz/chromium into one folder, once. Undefined where the package is absent or
 * cannot run. Its own unpacking writes straight into the shared temporary folder, where a second process finds half a file.
 */
export function unpackChromium(archives: string[]): string | undefined {
  const source = archiveFolder();
  if (!source) return undefined;
  const paths = archives.map((archive) => join(source, archive));
  const folder = join(privateFolder(), `chromium-${paths.map((path) => statSync(path).size.toString(36)).join('-')}`);
  if (existsSync(folder)) return folder;

  const draft = mkdtempSync(`${folder}.`);
  try {
    for (const path of paths) {
      const contents = brotliDecompressSync(readFileSync(path));
      if (path.endsWith('.tar.br')) execFileSync('tar', ['-xmof', '-', '-C', draft], { input: contents });
      else writeFileSync(join(draft, basename(path, '.br')), contents, { mode: 0o700 });
    }
    renameSync(draft, folder);
  } catch (error) {
    // Another process may have finished first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function archiveFolder(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const folders = createRequire(import.meta.url).resolve.paths('@sparticuz/chromium') ?? [];
  return folders.map((folder) => join(folder, '@sparticuz/chromium/bin')).find((folder) => existsSync(folder));
}

/** Code is loaded from this folder, so no other user may be able to write to it. */
function privateFolder(): string {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `webheom-${user}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const status = lstatSync(folder);
  const trusted = status.isDirectory() && status.uid === user && (status.mode & 0o077) === 0;
  return trusted ? folder : mkdtempSync(`${folder}-`);
}
