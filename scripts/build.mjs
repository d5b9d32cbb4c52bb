// Builds dist/: the command line, the library for Node and for browsers, the page, the JSON Schema, the types
// and the licence notices. `node scripts/build.mjs cli` builds one part alone.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { buildCli } from './build-cli.mjs';
import { buildPage } from './build-page.mjs';
import { buildPrint } from './build-print.mjs';
import { noticesOf, recordPackages } from './notices.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const bundledPackages = new Set();

const shared = {
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minifySyntax: true,
  minifyWhitespace: true,
  loader: { '.wgsl': 'text', '.glsl': 'text', '.yaml': 'text' },
  define: { WEBHEOM_VERSION: JSON.stringify(version) },
  plugins: [recordPackages(bundledPackages)],
  logLevel: 'warning',
};

// Node has no WebGL, so it never asks for gpu.js.
const forNode = { ...shared, platform: 'node', mainFields: ['module', 'main'], external: ['webgpu', 'gpu.js'] };

const parts = {
  cli: () => buildCli(forNode),
  print: () => buildPrint(forNode),
  async node() {
    rmSync('dist/node', { recursive: true, force: true });
    await build({
      ...forNode,
      entryPoints: ['src/node/index.ts'],
      outdir: 'dist/node',
      // Node prints the whole line on which an uncaught error was thrown.
      minifyWhitespace: false,
      // Bundled CommonJS packages ask for Node's own modules through `require`.
      banner: {
        js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
      },
    });
  },
  async browser() {
    rmSync('dist/browser', { recursive: true, force: true });
    await build({ ...shared, platform: 'browser', entryPoints: ['src/index.ts'], outdir: 'dist/browser' });
  },
  page: () => buildPage(shared),
  async schema() {
    const contents = `import * as z from 'zod'; import { jobSchema } from './src/library/catalogue.ts';
      import { matrix } from './src/job/schema/parts.ts';
      // The reader turns complex entries, such as 80-5i, into { re, im } before zod sees them.
      function override({ jsonSchema: { anyOf }, zodSchema }) {
        if (zodSchema.options !== matrix.options || !anyOf) return;
        anyOf[0].items.items = { anyOf: [{ type: 'number' }, { type: 'string', pattern: '[0-9]' }] };
      }
      export default z.toJSONSchema(jobSchema, { io: 'input', override });`;
    const { outputFiles } = await build({
      ...shared,
      splitting: false,
      write: false,
      stdin: { contents, resolveDir: '.' },
    });
    const schema = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
    writeFileSync('dist/job.schema.json', `${JSON.stringify({ title: 'webheom job', ...schema.default }, null, 2)}\n`);
  },
  types() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const flags = [
      '--declaration',
      '--emitDeclarationOnly',
      '--noCheck',
      '--incremental',
      'false',
      '--tsBuildInfoFile',
      'null',
    ];
    execFileSync(process.execPath, [tsc, ...flags, '--outDir', 'dist/types'], { stdio: 'inherit' });
  },
  /** Of the packages in the parts built before it. The page's folder is also copied to other hosts on its own. */
  notices() {
    for (const folder of ['dist', 'dist/page']) writeFileSync(`${folder}/NOTICES.txt`, noticesOf(bundledPackages));
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
for (const part of wanted) await parts[part]();
