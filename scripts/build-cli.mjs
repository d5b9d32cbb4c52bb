// Builds the command line: one program, its bytecode, and the launcher that joins them (src/node/cli/launch.ts).
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const FOLDER = 'dist/cli';
const LAUNCHER = 'dist/cli.cjs';

/** Bytecode is kept only for the functions that have run, so a short job runs first. */
const SAVE_BYTECODE = `
  process.argv = ['node', 'webheom', 'run', '${FOLDER}/job.json', '--out', '${FOLDER}/result.json', '--backend', 'cpu'];
  const { program, bytecodeFile } = require('./${LAUNCHER}');
  process.on('exit', () => require('node:fs').writeFileSync(bytecodeFile, program.createCachedData()));`;

const SHORT_JOB = {
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: { preset: 'fmo' },
  baths: [
    {
      coupling: 'sites',
      spectral_density: { type: 'drude', reorganization: 35, cutoff: 106 },
      expansion: { method: 'pade', terms: 1, terminator: true },
    },
  ],
  tolerance: 0.1,
  initial: { site: 1 },
  time: { end: 50, output_step: 10 },
  task: { type: 'dynamics' },
};

/** ASCII is the quickest text to load. esbuild escapes everything else but regular expressions. */
function toAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** `options` are esbuild's, for Node. */
export async function buildCli(options) {
  const script = { ...options, format: 'cjs', splitting: false };
  const { outputFiles } = await build({
    ...script,
    entryPoints: ['src/node/cli/main.ts'],
    define: { ...options.define, 'import.meta.url': 'programUrl' },
    write: false,
  });
  // A script that is started from bytecode cannot import, so the launcher does that for it.
  const body = toAscii(outputFiles[0].text.replaceAll('import("webgpu")', 'importPackage("webgpu")'));
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/program.js`, `(function (require, programUrl, importPackage) {${body}})`);
  await build({ ...script, entryPoints: ['src/node/cli/launch.ts'], outfile: LAUNCHER });
  chmodSync(LAUNCHER, 0o755);

  writeFileSync(`${FOLDER}/job.json`, JSON.stringify(SHORT_JOB));
  execFileSync(process.execPath, ['--eval', SAVE_BYTECODE], { stdio: 'pipe' });
  for (const name of ['job.json', 'result.json']) rmSync(`${FOLDER}/${name}`);
}
