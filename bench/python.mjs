// A Python with QuTiP 5 for the benchmarks.
import { spawnSync } from 'node:child_process';
import { installedPython } from '../scripts/python.mjs';

/** `python` is the user's choice. Without one, it is that of the tests, which gets QuTiP from PyPI. */
export function qutipPython(python = installedPython()) {
  const { stdout } = spawnSync(python, ['-c', 'import qutip; print(qutip.__version__)'], { encoding: 'utf8' });
  if (stdout?.startsWith('5.')) return { python, version: stdout.trim() };
  throw new Error(`${python} cannot import QuTiP 5. Give another --python, or none to have one made.`);
}
