import { describeError, InputError, WebheomError } from '../errors.js';
import { readDensityFile, readListFile, readMatrixFile } from '../input/data-files.js';
import { checkedHermitian } from '../model/hermitian.js';
import { matrixOf } from './matrices.js';
import { valueAt, withValue } from './paths.js';
import type { Job } from './schema/job.js';
import type { FileKey } from './schema/reader.js';

type ReadFile = (path: string) => Promise<Uint8Array>;

/** The job with the contents of its files in the place of their names. `files` are the keys of its `{ file }`s. */
export async function withFilesRead(given: Job, files: FileKey[], readFile: ReadFile): Promise<Job> {
  const energyUnit = given.units === 'natural' ? undefined : given.units.energy;
  const readHamiltonian = (bytes: Uint8Array, name: string) => {
    const matrix = readMatrixFile(bytes, name, energyUnit);
    // The model checks this too, but no longer knows the file's name.
    checkedHermitian(matrixOf(matrix, name), name, { loss: true });
    return matrix;
  };
  let job = given;
  for (const { key, kind } of files) {
    const energies = key === 'system.lattice.site_energies' ? energyUnit : undefined;
    if (kind === 'list') {
      job = withValue(
        job,
        key,
        await contentsAt(job, key, readFile, (bytes, name) => readListFile(bytes, name, energies)),
      );
      continue;
    }
    job = withValue(
      job,
      key,
      await contentsAt(
        job,
        key,
        readFile,
        /^system\.(hamiltonian|orbitals|interactions)$/.test(key) ? readHamiltonian : readMatrixFile,
      ),
    );
  }
  for (const key of densityFilesOf(job)) {
    const points = await contentsAt(job, key, readFile, (bytes, name) => readDensityFile(bytes, name, energyUnit));
    job = withValue(job, key, { type: 'table', points });
  }
  return job;
}

/** The keys of the tables that are given by a file alone. */
function densityFilesOf({ baths }: Job): string[] {
  return baths.flatMap(({ spectral_density: terms = [] }, b) =>
    [terms].flat().flatMap((term, k) => {
      if (term.type !== 'table' || term.file === undefined || term.points) return [];
      return `baths.${b}.spectral_density${Array.isArray(terms) ? `.${k}` : ''}`;
    }),
  );
}

/** Reads the file that `key` names. An error gives the key, then the place in the file. */
async function contentsAt<T>(job: Job, key: string, readFile: ReadFile, parse: (bytes: Uint8Array, name: string) => T) {
  const where = `${key}.file`;
  const name = valueAt(job, where) as string;
  try {
    const bytes = await readFile(name).catch((error) => {
      if (error instanceof WebheomError) throw error;
      throw new InputError(name, `the file cannot be read: ${describeError(error)}`, 'Check the path');
    });
    return parse(bytes, name);
  } catch (error) {
    if (error instanceof InputError) Object.assign(error, { where, message: `${where}: ${error.message}` });
    throw error;
  }
}
