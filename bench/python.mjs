// Finds a Python with QuTiP 5 for the benchmarks, or makes one.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const ENVIRONMENT = 'node_modules/.cache/webheom/qutip';
const OWN = join(ENVIRONMENT, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');

function withQutip(python) {
  const { stdout } = spawnSync(python, ['-c', 'import qutip; print(qutip.__version__)'], { encoding: 'utf8' });
  return stdout?.startsWith('5.') ? { python, version: stdout.trim() } : undefined;
}

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'inherit' }).status === 0;

/** `given` is the user's choice. Without one, QuTiP is installed from PyPI once. Undefined if that fails. */
export function qutipPython(given) {
  if (given) {
    const found = withQutip(given);
    if (!found) throw new Error(`${given} cannot import QuTiP 5. Give another --python, or none to have one made.`);
    return found;
  }
  const found = withQutip(OWN) ?? withQutip('python3');
  if (found) return found;
  console.log(`Installing QuTiP 5 from PyPI into ${ENVIRONMENT}.`);
  const installed =
    succeeds('python3', '-m', 'venv', ENVIRONMENT) && succeeds(OWN, '-m', 'pip', 'install', '--quiet', 'qutip>=5,<6');
  return installed ? withQutip(OWN) : undefined;
}
