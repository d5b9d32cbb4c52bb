import { describeError, InputError, WebheomError } from '../errors.js';
import { readDensityFile, readMatrixFile } from '../input/data-files.js';
import { shown } from '../input/wording.js';
import { checkedHermitian } from '../model/hermitian.js';
import { valueAt, withValue } from './ensemble/paths.js';
import { matrixOf } from './model-matrices.js';
import type { Job } from './schema.js';

/** The job with the contents of its files in the place of their names. `matrixFiles` are the keys of its `{ file }`s. */
export async function withFilesRead(
  given: Job,
  matrixFiles: string[],
  readFile: (path: string) => Promise<Uint8Array>,
): Promise<Job> {
  const energyUnit = given.units === 'natural' ? undefined : given.units.energy;
  let job = given;
  const fileAt = async (key: string) => {
    const name = valueAt(job, `${key}.file`) as string;
    return { name, bytes: await bytesOf(name, `${key}.file`, readFile) };
  };
  for (const key of matrixFiles) {
    const { name, bytes } = await fileAt(key);
    const isHamiltonian = key === 'system.hamiltonian';
    const matrix = readMatrixFile(bytes, name, isHamiltonian ? energyUnit : undefined);
    // Checked here as well as in the model, so that the error names the file.
    if (isHamiltonian) checkedHermitian(matrixOf(matrix, name), name, { loss: true });
    job = withValue(job, key, matrix);
  }
  for (const key of densityFilesOf(job)) {
    const { name, bytes } = await fileAt(key);
    job = withValue(job, key, { type: 'table', points: readDensityFile(bytes, name, energyUnit) });
  }
  return job;
}

/** The keys of the tables that are given by a file alone. */
function densityFilesOf({ baths }: Job): string[] {
  return baths.flatMap(({ spectral_density: terms }, b) =>
    [terms].flat().flatMap((term, k) => {
      if (term.type !== 'table' || term.file === undefined || term.points) return [];
      return `baths.${b}.spectral_density${Array.isArray(terms) ? `.${k}` : ''}`;
    }),
  );
}

async function bytesOf(
  name: string,
  key: string,
  readFile: (path: string) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  try {
    return await readFile(name);
  } catch (error) {
    if (error instanceof WebheomError) throw error;
    throw new InputError(key, `${shown(name)} cannot be read: ${describeError(error)}`, 'Check the path');
  }
}
