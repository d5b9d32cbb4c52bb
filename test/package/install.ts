import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Without what `npm test` tells its children about this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV)/.test(name)),
);

export async function execute(cwd, program, ...words) {
  const { stdout } = await promisify(execFile)(program, words, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

/** Packs a copy with no `prepare` script, which would rebuild dist/ under the other tests. */
async function packedTarball(folder) {
  const copy = join(folder, 'copy');
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const filter = (path) => !/[\\/](\.bundle-|node_modules)/.test(path.slice(ROOT.length));
  for (const part of ['dist', 'docs', 'examples'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true, filter });
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  const [{ filename }] = JSON.parse(await execute(copy, 'npm', 'pack', '--json'));
  // The dependencies come from this checkout, so that no registry is needed.
  const dependencies = Object.keys(manifest.dependencies).map((name) => join(ROOT, 'node_modules', name));
  return [join(copy, filename), ...dependencies, '--offline', '--omit=optional', '--ignore-scripts'];
}

/** A new project in `folder`, with webheom installed from its tarball or from the last commit's git URL. */
export async function projectWithWebheom(folder, route) {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  const source = route === 'git' ? [`git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`] : await packedTarball(folder);
  await execute(project, 'npm', 'install', ...source, '--no-audit', '--no-fund');
  return project;
}
