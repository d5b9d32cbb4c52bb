// Lets scripts, benchmarks and tests use TypeScript sources that the package does not export.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
/** Beside the packages, so that those left out of a bundle are found. */
const cache = join(root, 'node_modules/.cache/webheom');
const folders = [];
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/**
 * Bundles one entry point into a file that lasts until the process ends, and returns its path.
 * @param {string} entry relative to the project's root
 * @param {'node' | 'browser'} platform
 */
export async function bundle(entry, platform) {
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'bundle-'));
  folders.push(folder);
  const outfile = join(folder, `${basename(entry, extname(entry))}.mjs`);
  const requireForCommonJs = `import { createRequire as requireFrom } from 'node:module';
    const require = requireFrom(import.meta.url);`;
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    platform,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.wgsl': 'text', '.glsl': 'text', '.yaml': 'text' },
    define: { WEBHEOM_VERSION: JSON.stringify(version) },
    logLevel: 'warning',
    ...(platform === 'node' && {
      mainFields: ['module', 'main'],
      external: ['webgpu'],
      banner: { js: requireForCommonJs },
    }),
  });
  return outfile;
}

/** The exports of a TypeScript module, given by its path from the project's root. */
export async function importSource(entry) {
  const file = await bundle(entry, 'node');
  return import(pathToFileURL(file).href).finally(() => rmSync(dirname(file), { recursive: true }));
}
