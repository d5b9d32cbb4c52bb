import { createHash } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { manualPage } from './build-manual.mjs';
import { importSource } from './bundle.mjs';

const FOLDER = 'dist/page';

/** The module `webheom:examples`: the shipped jobs, with their data in base64. */
async function examplesPlugin() {
  const { shippedExamples } = await importSource('src/node/examples.ts');
  const examples = shippedExamples().map(({ files, ...example }) => ({
    ...example,
    files: Object.fromEntries(Object.entries(files).map(([path, bytes]) => [path, bytes.toString('base64')])),
  }));
  return {
    name: 'examples',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^webheom:examples$/ }, ({ path }) => ({ path, namespace: 'examples' }));
      onLoad({ filter: /./, namespace: 'examples' }, () => ({ contents: JSON.stringify(examples), loader: 'json' }));
    },
  };
}

/**
 * Builds dist/page with the given esbuild options. Its scripts are classic ones that fetch nothing more, so the folder
 * works under any path, with the network gone, and opened straight from a disk.
 */
export async function buildPage(shared) {
  const options = { ...shared, platform: 'browser', format: 'iife', splitting: false, minify: true, charset: 'utf8' };
  const [worker] = (await build({ ...options, entryPoints: ['src/app/worker/main.ts'], write: false })).outputFiles;
  const plugins = [...(shared.plugins ?? []), await examplesPlugin()];
  rmSync(FOLDER, { recursive: true, force: true });
  await build({ ...options, plugins, entryPoints: ['src/app/main.ts', 'src/app/style.css'], outdir: FOLDER });
  writeFileSync(`${FOLDER}/engine.js`, `const WEBHEOM_ENGINE = ${JSON.stringify(worker.text)};\n`);
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`src/app/${name}`, `${FOLDER}/${name}`);
  writeFileSync(`${FOLDER}/manual.html`, manualPage());

  // A browser installs the service worker again, and so renews its cache, only when that worker's text changes.
  const files = readdirSync(FOLDER);
  const version = files
    .reduce((hash, name) => hash.update(readFileSync(`${FOLDER}/${name}`)), createHash('sha256'))
    .digest('hex');
  const define = { WEBHEOM_PAGE: JSON.stringify({ files, version }) };
  await build({ ...options, define, entryPoints: ['src/app/service-worker.ts'], outdir: FOLDER });
}
