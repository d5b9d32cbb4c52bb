// Lists, vectors and fields from files.
import { InputError } from '../errors.js';
import { checkFieldTimes } from '../model/tabulated-field.js';
import { labelOf } from './headings.js';
import { LIMITS } from './limits.js';
import {
  ambiguousColumns,
  anyTable,
  columnName,
  columnOf,
  ENERGIES,
  factorFrom,
  ownUnit,
  type Quantity,
  type Reading,
  refuseArbitrary,
  statedColumns,
  titleUnit,
} from './reading.js';
import { inOrderOfSites } from './site-order.js';
import { type Table, transposed } from './table.js';
import { numbersSites } from './table-layout.js';

const TIME: Quantity = { symbol: 'times', dimension: 'time' };
const FIELD: Quantity = { symbol: 'the field', dimension: 'energy' };
const ENERGY_LABEL = /^(site[ _])?(energ|e(?!\p{L})|eps|ε|lambda|λ|reorg)/iu;
const VECTOR_LABELS = { dipoles: /^(mu|μ|d|dip\w*|tdm|m|p|u|t)$/i, places: /^(|r|pos\w*|c|cent\w*|com|mg)$/i };
const AXIS = /^(.*?)[ _.]?([xyz])$/i;

const quantityOf = ({ labels }: Table, column: number) => labelOf(labels?.[column] ?? '').quantity;

/** The columns that do not merely number the sites. */
function valueColumns({ re }: Table, needed: number): number[] {
  const all = [...re[0].keys()];
  return all.length > needed && numbersSites(re.map((row) => row[0])) ? all.slice(1) : all;
}

/** One real number for each site, from a row or a column. */
export function readListFile(bytes: Uint8Array, reading: Reading, areEnergies: boolean): number[] {
  const given = anyTable(bytes, reading, { mostRows: LIMITS.listEntries });
  const table = inOrderOfSites(given.re.length === 1 && !reading.columns ? transposed(given) : given, 1, reading);
  const candidates = statedColumns(table, reading) ?? valueColumns(table, 1);
  const labelled = candidates.filter((column) => areEnergies && ENERGY_LABEL.test(quantityOf(table, column)));
  const [column, other] = labelled.length > 0 ? labelled : candidates;
  if (other !== undefined) throw ambiguousColumns(table, candidates, 'the list', reading);
  if (!reading.columns && table.re[0].length > 1) reading.note(`the list is ${columnName(table, column)}`);
  const unit = areEnergies
    ? (ownUnit(table, column, 0, reading) ?? titleUnit(table.titles, ENERGIES, reading))
    : undefined;
  const factor = factorFrom(unit, ENERGIES, reading);
  return columnOf(table, column, reading).map((value) => value * factor);
}

/** One [x, y, z] for each site. A file may hold both dipoles and places, under labels such as mu_x and x. */
export function readVectorsFile(bytes: Uint8Array, reading: Reading, kind: keyof typeof VECTOR_LABELS): number[][] {
  const given = anyTable(bytes, reading, { mostRows: LIMITS.listEntries });
  const isByAxis =
    given.rowLabels?.length === 3 && given.rowLabels.every((label) => AXIS.test(labelOf(label).quantity));
  const table = inOrderOfSites(isByAxis ? { ...transposed(given), rowLabels: given.labels } : given, 3, reading);
  const columns = statedColumns(table, reading) ?? vectorColumns(table, reading, kind);
  if (!reading.columns && columns.join() !== [...table.re[0].keys()].join()) {
    reading.note(`x, y and z are ${columns.map((column) => columnName(table, column)).join(', ')}`);
  }
  const [x, y, z] = columns.map((column) => columnOf(table, column, reading));
  return x.map((_, site) => [x[site], y[site], z[site]]);
}

function vectorColumns(table: Table, reading: Reading, kind: keyof typeof VECTOR_LABELS): number[] {
  const candidates = valueColumns(table, 3);
  const axes = candidates.flatMap((column) => {
    const [, stem, axis] = AXIS.exec(quantityOf(table, column)) ?? [];
    return axis && (candidates.length === 3 || VECTOR_LABELS[kind].test(stem))
      ? { column, axis: axis.toLowerCase() }
      : [];
  });
  const length = candidates.find((column) => /^(\|.*\||mag|norm|strength|length|abs)/i.test(quantityOf(table, column)));
  if (length !== undefined && kind === 'dipoles') {
    const problem = `x, y and z are ambiguous: they may be the dipole, or its direction beside ${columnName(table, length)}`;
    throw new InputError(
      reading.name,
      problem,
      'Multiply directions by their lengths, or give columns beside file in the job',
    );
  }
  const ordered = axes.toSorted((a, b) => a.axis.charCodeAt(0) - b.axis.charCodeAt(0));
  if (ordered.map(({ axis }) => axis).join('') === 'xyz') return ordered.map(({ column }) => column);
  const isOtherwiseLabelled = candidates.some((column) => /^([xyz]|theta|phi|[θφϕ])$/i.test(quantityOf(table, column)));
  if (candidates.length === 3 && !isOtherwiseLabelled) return candidates;
  const problem = `the table has ${candidates.length} columns of numbers, and no labels tell which are x, y and z`;
  throw new InputError(
    reading.name,
    problem,
    'Give one row of x, y and z for each site, or columns beside file in the job',
  );
}

/** The points [t, f] of a field, where f is an energy. */
export function readFieldFile(bytes: Uint8Array, reading: Reading): [number, number][] {
  const given = anyTable(bytes, reading, { mostRows: LIMITS.densityPoints });
  const table = given.re.length === 2 && given.re[0].length > 4 && !reading.columns ? transposed(given) : given;
  const columns = statedColumns(table, reading) ?? fieldColumns(table, reading);
  if (typeof reading.units === 'string') {
    throw new InputError(reading.name, 'a field needs two units', 'Give units as [time unit, energy unit]');
  }
  const quantities = [TIME, FIELD];
  const units = columns.map(
    (column, k) => ownUnit(table, column, k, reading) ?? titleUnit(table.titles, quantities[k], reading),
  );
  refuseArbitrary(units[1], units[0], FIELD.symbol, reading);
  const [times, values] = columns.map((column, k) => {
    const factor = factorFrom(units[k], quantities[k], reading);
    return columnOf(table, column, reading).map((value) => value * factor);
  });
  const points = times.map((time, row): [number, number] => [time, values[row]]);
  checkFieldTimes(points, (row) => `${reading.name}:${table.lines[row]}`);
  return points;
}

function fieldColumns(table: Table, reading: Reading): number[] {
  const all = [...table.re[0].keys()];
  const time = all.find((column) => /^(t|times?|delay)(?!\p{L})/iu.test(quantityOf(table, column))) ?? 0;
  const others = all.filter((column) => column !== time);
  if (others.length === 0)
    throw new InputError(reading.name, 'the table has one column', 'Give two, the time and the field');
  const labelled = others.filter((column) => /^(field|f|e|amp\w*)$/i.test(quantityOf(table, column)));
  const [field, other] = labelled.length > 0 ? labelled : others;
  if (other !== undefined) throw ambiguousColumns(table, others, 'the field', reading);
  if (/^(intens|power|phase)/i.test(quantityOf(table, field))) {
    const remedy = 'Give the field itself, as an energy, or columns beside file in the job';
    throw new InputError(reading.name, `${columnName(table, field)} is not a field`, remedy);
  }
  const phase = others.find((column) => /^(phase|phi|φ)/i.test(quantityOf(table, column)));
  if (phase !== undefined) {
    const remedy = 'Give the field with its oscillation, or columns beside file in the job to leave the phase out';
    throw new InputError(
      reading.name,
      `a tabulated field cannot take the phase in ${columnName(table, phase)}`,
      remedy,
    );
  }
  if (time !== 0 || all.length > 2)
    reading.note(`the time is ${columnName(table, time)}, and the field is ${columnName(table, field)}`);
  return [time, field];
}
