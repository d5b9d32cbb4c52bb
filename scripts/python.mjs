// Runs Python with these arguments, in the folder python/ and its .venv. The environment is made if need be, and gets the package as
// users do: through a wheel. `PYTHON` names the interpreter to make it from.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = join(root, 'python/.venv');
const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
const SOURCES = ['src', 'shaders', 'scripts', 'examples', 'python/src'];
const SETTINGS = ['package-lock.json', 'python/pyproject.toml', 'python/hatch_build.py'];

function digestOfSources() {
  const files = SOURCES.flatMap((top) =>
    readdirSync(join(root, top), { recursive: true }).map((name) => join(top, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...files.sort(), ...SETTINGS].map((name) => join(root, name))) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** The path of an interpreter that has today's package, QuTiP and the tools of the tests. */
export function installedPython() {
  const run = (program, ...words) => execFileSync(program, words, { cwd: root, stdio: ['ignore', 2, 2] });
  if (!existsSync(python))
    run(process.env.PYTHON ?? (process.platform === 'win32' ? 'python' : 'python3'), '-m', 'venv', folder);
  const [stamp, digest] = [join(folder, 'sources.sha256'), digestOfSources()];
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
    run(python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', './python[dev]');
    writeFileSync(stamp, digest);
  }
  return python;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  // On a machine without a GPU, the engine finds a software adapter among the checkout's packages.
  const env = { ...process.env, NODE_PATH: join(root, 'node_modules') };
  const options = { cwd: join(root, 'python'), env, stdio: 'inherit' };
  process.exitCode = spawnSync(installedPython(), process.argv.slice(2), options).status ?? 1;
}
