// Builds dist/print: the converters from SVG to PNG and PDF, which the command line loads only to use them.
import { copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const FOLDER = 'dist/print';
const ASSETS = {
  'resvg.wasm': '@resvg/resvg-wasm/index_bg.wasm',
  'DejaVuSansCondensed.ttf': 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf',
  'DejaVuSansCondensed-Bold.ttf': 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed-Bold.ttf',
  'DejaVu-LICENSE.txt': 'dejavu-fonts-ttf/LICENSE',
};

/** `options` are esbuild's, for Node. */
export async function buildPrint(options) {
  rmSync(FOLDER, { recursive: true, force: true });
  await build({
    ...options,
    // PDFKit's build for Node reads tables from files beside it. That for browsers has them inside.
    platform: 'browser',
    mainFields: undefined,
    external: ['node:*'],
    format: 'cjs',
    splitting: false,
    entryPoints: ['src/node/print.ts'],
    outfile: `${FOLDER}/index.cjs`,
    define: { ...options.define, 'import.meta.url': 'moduleUrl' },
    banner: { js: "const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  for (const [name, source] of Object.entries(ASSETS)) copyFileSync(`node_modules/${source}`, `${FOLDER}/${name}`);
}
