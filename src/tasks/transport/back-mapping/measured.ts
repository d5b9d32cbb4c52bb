import { InputError } from '../../../errors.js';
import { headingOfUnits, isArrayFile, readArrays, unitEntriesIn } from '../../../input/arrays.js';
import { unitsNamedIn } from '../../../input/data-files.js';
import { labelOf, requireUnit } from '../../../input/headings.js';
import { isNpy } from '../../../input/npy.js';
import { factorFrom, type Quantity, type Reading } from '../../../input/reading.js';
import { finished, readTable, type Table } from '../../../input/table.js';
import { complex, over } from '../../../math/complex.js';
import { largestMagnitude } from '../../../math/vector.js';
import type { TaskContext } from '../../../run/task.js';
import type { TransportSpec } from '../schema.js';
import { inLabelledOrder } from './measured-columns.js';

/** Re K(ω) up to a factor, at ascending frequencies in the job's energy unit. */
export interface Measured {
  frequency: number[];
  kernel: number[];
  /** The `kubo.reliable_to` of a file that is a result. */
  reliableTo?: number;
  /** What was done to the file's numbers. */
  notes?: string[];
}

const MOST_ROWS = 100_001;
const OMEGA: Quantity = { symbol: 'ω', dimension: 'energy' };
const UNIT_KEY = 'task.back_mapping.frequency_unit';

/** The file of `back_mapping`, if there is one. Re K is Re(1/σ), whatever σ's unit and the sign of its imaginary part. */
export async function readMeasured({ spec, job, readFile }: TaskContext<TransportSpec>): Promise<Measured | undefined> {
  const { file: name, frequency_unit: given } = spec.back_mapping ?? {};
  if (name === undefined) return undefined;
  const notes: string[] = [];
  const note = (text: string) => notes.push(`${name}: ${text}.`);
  const table = spectrumTable(await readFile(name), name, note);
  const { re, im, lines } = table;
  const columns = re[0].length;
  if (columns !== (im ? 2 : 3) || im?.some(([frequency]) => frequency !== 0)) {
    const problem = `the table has ${columns} ${im ? 'complex' : 'real'} ${columns === 1 ? 'column' : 'columns'}`;
    const remedy = 'Give three real columns, ω, Re σ and Im σ, or a real ω and a complex σ: K(ω) needs both parts';
    throw new InputError(`${name}:${lines[0]}`, problem, remedy);
  }
  const direction = re[0][0] > re[re.length - 1][0] ? -1 : 1;
  const stray = re.findIndex(([frequency], row) => row > 0 && !(direction * (frequency - re[row - 1][0]) > 0));
  if (stray > 0) {
    const [before, frequency] = [re[stray - 1][0], re[stray][0]];
    const problem =
      before === frequency
        ? `the frequency ${frequency} is repeated`
        : `the frequencies are not sorted: ${frequency} follows ${before}`;
    throw new InputError(`${name}:${lines[stray]}`, problem, 'Give one row for each frequency, in order');
  }
  const values = re.map((row, k) => complex(row[1], im ? im[k][1] : row[2]));
  if (values.every((value) => value.im === 0)) {
    throw new InputError(name, 'Im σ is zero throughout', 'Give the complex conductivity: K(ω) needs both parts');
  }
  const scale = largestMagnitude(values.flatMap((value) => [value.re, value.im]));
  const factor =
    job.units === 'natural'
      ? naturalFactor(given)
      : factorFrom(frequencyUnitOf(table, name, given), OMEGA, { name, into: job.units, note });
  const rows = values
    .map((value, k) => ({
      frequency: re[k][0] * factor,
      kernel: over(complex(1), complex(value.re / scale, value.im / scale)).re,
    }))
    .filter(({ frequency, kernel }) => frequency >= 0 && Number.isFinite(kernel));
  if (direction < 0) rows.reverse();
  return {
    frequency: rows.map(({ frequency }) => frequency),
    kernel: rows.map(({ kernel }) => kernel),
    reliableTo: table.reliableTo && table.reliableTo * factor,
    notes,
  };
}

/** A table, or the `frequency` and `conductivity` of a result. */
function spectrumTable(bytes: Uint8Array, name: string, note: Reading['note']): Table & Pick<Measured, 'reliableTo'> {
  if (isNpy(bytes) || !isArrayFile(bytes, name))
    return inLabelledOrder(readTable(bytes, name, { mostRows: MOST_ROWS }), name, note);
  const arrays = readArrays(bytes, name);
  const [frequency, conductivity] = [arrays.get('frequency'), arrays.get('conductivity')];
  const count = frequency?.shape.length === 1 ? frequency.re.length : 0;
  if (!frequency || !conductivity?.im || conductivity.re.length !== count || count === 0 || count > MOST_ROWS) {
    const problem = `it holds no list \`frequency\`, of up to ${MOST_ROWS} numbers, with a complex \`conductivity\` as long`;
    throw new InputError(name, problem, 'Give a transport result, or a table of ω, Re σ and Im σ');
  }
  const { re, im } = conductivity;
  const rows = Array.from(frequency.re, (value, k) => [value, re[k], im[k]]);
  const heading = headingOfUnits(unitEntriesIn(bytes, name));
  const table = finished({ re: rows, heading, titles: heading, lines: rows.map((_, row) => row + 1) }, name);
  return { ...table, reliableTo: arrays.get('kubo.reliable_to')?.re[0] };
}

function naturalFactor(given: string | undefined): number {
  if (given === undefined) return 1;
  throw new InputError(
    UNIT_KEY,
    `${given} has no meaning in natural units`,
    'Remove it, or give the job physical units',
  );
}

function frequencyUnitOf({ labels, heading }: Table, name: string, given: string | undefined): string {
  // The label is asked first, since σ's own unit may be Ω⁻¹ cm⁻¹.
  const { unit } = labelOf(labels?.[0] ?? '');
  const labelled = unit === undefined ? undefined : requireUnit(unit, 'energy', name);
  if (given !== undefined && labelled && labelled.name !== given) {
    const problem = `it is ${given}, but ${name} labels its frequencies ${labelled.name}`;
    throw new InputError(UNIT_KEY, problem, 'Correct one of them');
  }
  const isOfFrequency = /(freq\w*|omega|ω) (in )?[([]?(1\/cm|cm|wave)/i.test(heading);
  const named = unitsNamedIn(heading).filter((one) => one !== 'cm-1' || isOfFrequency);
  const stated = given ?? unit ?? (named.length === 1 ? named[0] : undefined);
  if (stated) return stated;
  throw new InputError(UNIT_KEY, `it is missing, and ${name} does not say`, 'Give THz, cm-1, meV or eV');
}
