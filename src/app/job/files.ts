import { describeBytes } from '../../engine/footprint.js';
import { checkFileSize, decodeText } from '../../input/decode.js';
import { isTree, type Tree, valueAt } from '../../job/paths.js';
import { button, byId, make, refill } from '../dom.js';
import type { FileRole, Source } from '../worker/protocol.js';
import { withKey } from './document.js';
import { baseName } from './source.js';

export const ROLE_NAMES: Record<FileRole, string> = {
  hamiltonian: 'the Hamiltonian',
  density: 'the spectral density',
  map: 'the map C(t)',
  conductivity: 'a measured σ(ω)',
};

/** Calls back with the files that are dropped anywhere on the page, or chosen with the button. */
export function watchForFiles(onFiles: (files: File[]) => void): void {
  const input = byId<HTMLInputElement>('file-input');
  byId('open-files').onclick = () => input.click();
  input.onchange = () => {
    onFiles([...(input.files ?? [])]);
    input.value = '';
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') onFiles([...event.dataTransfer.files]);
    });
  }
}

export async function bytesOf(file: File): Promise<Uint8Array> {
  checkFileSize(file.size, file.name);
  return new Uint8Array(await file.arrayBuffer());
}

/** The text of a job. Undefined for a file of data. */
export function jobTextIn(name: string, bytes: Uint8Array): string | undefined {
  if (/\.np[yz]$/i.test(name)) return undefined;
  const text = decodeText(bytes, name);
  return /\.ya?ml$/i.test(name) || /^(?:[^#\n]*[\s{,])?"?task"?\s*:/m.test(text) ? text : undefined;
}

/** Whether the job names the file, in whatever folder. */
export function namesFile(text: string, name: string): boolean {
  const literal = baseName(name).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`^[^#\\n]*[\\s"'/\\\\]${literal}(?=[\\s"',}]|$)`, 'm').test(text);
}

/** The job's text with the file in the place of whatever played that role. */
export function withFileAs(text: string, job: Tree, role: FileRole, file: string): string {
  const taskWith = (type: string, key: string) =>
    withKey(valueAt(job, 'task.type') === type ? text : withKey(text, 'task', { type }), key, file);
  if (role === 'map') return taskWith('gme', 'task.data.file');
  if (role === 'conductivity') return taskWith('transport', 'task.back_mapping.file');
  if (role === 'hamiltonian') {
    const placed = withKey(text, 'system.hamiltonian', { file });
    return ['preset', 'ring', 'lattice', 'spin_boson'].reduce(
      (rest, form) => withKey(rest, `system.${form}`, undefined),
      placed,
    );
  }
  const table = { type: 'table', file };
  if (!isTree(valueAt(job, 'baths.0'))) return withKey(text, 'baths', [{ coupling: 'sites', spectral_density: table }]);
  // An expansion over the old density's poles cannot serve a table.
  return withKey(withKey(text, 'baths.0.expansion', undefined), 'baths.0.spectral_density', table);
}

export function listFiles(
  files: Source['files'],
  actions: { use(name: string, role: FileRole): void; remove(name: string): void },
): void {
  const rows = Object.entries(files).map(([name, bytes]) => {
    const roles = Object.entries(ROLE_NAMES).map(([value, label]) => make('option', { value }, label));
    const select = make('select', { ariaLabel: `Use ${name} as` }, make('option', { value: '' }, 'Use as…'), ...roles);
    select.onchange = () => actions.use(name, select.value as FileRole);
    return make(
      'li',
      {},
      make('span', { className: 'name', title: name }, name),
      make('span', { className: 'unit' }, describeBytes(bytes.length)),
      select,
      button('×', () => actions.remove(name), { ariaLabel: `Remove ${name}` }),
    );
  });
  refill(byId('files'), ...rows);
}
