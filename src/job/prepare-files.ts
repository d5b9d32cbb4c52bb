import { withoutNoise } from '../bath/densities/table-points.js';
import { describeError, InputError, WebheomError } from '../errors.js';
import {
  readDensityFile,
  readFieldFile,
  readListFile,
  readMatrixFile,
  readModesFile,
  readVectorsFile,
} from '../input/data-files.js';
import type { MatrixReading } from '../input/matrix-file.js';
import type { Reading } from '../input/reading.js';
import { checkedHermitian } from '../model/hermitian.js';
import { matrixOf } from './matrices.js';
import { type Tree, valueAt, withValue } from './paths.js';
import type { Job } from './schema/job.js';
import type { FileKey } from './schema/reader.js';

type ReadFile = (path: string) => Promise<Uint8Array>;

/** The keys whose numbers are energies. */
const ENERGY_KEY = /^system\.(hamiltonian|orbitals|interactions|lattice\.site_energies)$|\.reorganizations$/;

/** The job with the contents of its files in the place of their names, and with `notes` on how they were read. */
export async function withFilesRead(given: Job, files: FileKey[], readFile: ReadFile): Promise<Job> {
  let job = given;
  const notes = new Set(job.notes);
  // The Hamiltonian may bring the labels by which other files name the sites.
  const isHamiltonian = ({ key }: FileKey) => Number(key === 'system.hamiltonian');
  for (const { key, kind } of files.toSorted((a, b) => isHamiltonian(b) - isHamiltonian(a))) {
    const entry = valueAt(job, key) as Tree;
    if (kind === 'noisy table') {
      const points = withoutNoise(entry.points as [number, number][], (text) => notes.add(`${key}: ${text}.`));
      job = withValue(job, `${key}.points`, points);
      continue;
    }
    const { file, column, columns = column && [column], units, array, layout, quantity, ...rest } = entry;
    const name = file as string;
    const note = (text: string) => notes.add(`${name}: ${text}.`);
    const reading = {
      name,
      into: job.units,
      siteLabels: job.system?.labels,
      columns,
      units,
      array,
      layout,
      quantity,
      note,
    } as Reading;
    if (units && (kind === 'matrix' || kind === 'list') && !ENERGY_KEY.test(key)) {
      throw new InputError(`${key}.units`, 'these numbers are not energies', 'Remove it');
    }
    job = await atKey(`${key}.file`, async () => {
      const bytes = await readFile(name).catch((error) => {
        if (error instanceof WebheomError) throw error;
        throw new InputError(name, `the file cannot be read: ${describeError(error)}`, 'Check the path');
      });
      if (kind === 'matrix') return withMatrix(job, key, bytes, reading);
      if (kind === 'list') return withValue(job, key, readListFile(bytes, reading, ENERGY_KEY.test(key)));
      if (kind === 'vectors')
        return withValue(job, key, readVectorsFile(bytes, reading, /dipoles$/.test(key) ? 'dipoles' : 'places'));
      const read = { table: readDensityFile, modes: readModesFile, field: readFieldFile }[kind];
      return withValue(job, key, { ...rest, points: read(bytes, reading) });
    });
  }
  return notes.size > 0 ? { ...job, notes: [...notes] } : job;
}

function roleOf(job: Job, key: string): MatrixReading['role'] {
  if (ENERGY_KEY.test(key)) return 'energy';
  if (/^baths\.\d+\.correlation$/.test(key)) return 'symmetric';
  const isCoupling = /^baths\.\d+\.coupling$/.test(key) && !valueAt(job, key.replace('coupling', 'rotating_wave'));
  return isCoupling || /^system\.drive\.\d+\.operator$/.test(key) ? 'hermitian' : 'any';
}

function withMatrix(job: Job, key: string, bytes: Uint8Array, reading: Reading): Job {
  const { matrix, labels } = readMatrixFile(bytes, { ...reading, role: roleOf(job, key) });
  const filled = withValue(job, key, matrix);
  if (key !== 'system.hamiltonian') return filled;
  // The model checks this too, but no longer knows the file's name.
  checkedHermitian(matrixOf(matrix, reading.name), reading.name, { loss: true });
  return labels && !job.system.labels ? withValue(filled, 'system.labels', labels) : filled;
}

/** An error gives the key, then the place in the file. */
async function atKey<T>(where: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) Object.assign(error, { where, message: `${where}: ${error.message}` });
    throw error;
  }
}
