// Spectral densities and lists of modes from files.
import { checkedModes, MOST_MODES } from '../bath/densities/modes.js';
import { checkedPoints, withoutNoise } from '../bath/densities/table-points.js';
import { InputError } from '../errors.js';
import { requireUnit } from './headings.js';
import { LIMITS } from './limits.js';
import {
  anyTable,
  columnName,
  columnOf,
  factorFrom,
  ownUnit,
  type Quantity,
  type Reading,
  refuseArbitrary,
  statedColumns,
  titleUnit,
} from './reading.js';
import {
  contentsOf,
  DENSITY_OVER_OMEGA,
  DENSITY_SUBJECT,
  FREQUENCY,
  frequencyAnd,
  HUANG_RHYS,
} from './spectrum-columns.js';
import { type Table, transposed } from './table.js';
import { shown } from './wording.js';

const OMEGA: Quantity = { symbol: 'ω', dimension: 'energy', subject: FREQUENCY };
const DENSITY: Quantity = { symbol: 'J', dimension: 'energy', subject: DENSITY_SUBJECT };
const REORGANIZATION: Quantity = { symbol: 'λ', dimension: 'energy', subject: /reorg|lambda|λ/i };
const LARGEST_LIKELY_FACTOR = 50;
const POWERS = { J: 0, 'J/omega': 1, 'J/omega^2': 2 };

type Point = [number, number];
export type DensityQuantity = keyof typeof POWERS;

/** The points [ω, J] of a spectral density. `quantity` overrides what the labels say that the second column holds. */
export function readDensityFile(bytes: Uint8Array, reading: Reading & { quantity?: DensityQuantity }): Point[] {
  const table = inColumns(anyTable(bytes, reading, { mostRows: LIMITS.densityPoints, usualName: FREQUENCY }), reading);
  const quantities = Object.keys(POWERS) as DensityQuantity[];
  const columns =
    statedColumns(table, reading) ??
    frequencyAnd(reading.quantity ? [reading.quantity, ...quantities] : quantities, table, reading);
  const content = contentsOf(table)[columns[1]];
  const quantity = reading.quantity ?? quantities.find((one) => one === content) ?? unlabelledQuantity(table, reading);
  noteColumns(table, columns, reading);
  const [frequencies, values] = columns.map((column) => columnOf(table, column, reading));
  const [toFrequency, toValue] = factorsOf(table, columns, quantity === 'J' ? DENSITY : POWERS[quantity], reading);
  if (quantity !== 'J')
    reading.note(`${columnName(table, columns[1])} is multiplied by ${quantity === 'J/omega' ? 'ω' : 'ω²'} to give J`);
  const points = frequencies.map((frequency, row): Point => {
    const omega = frequency * toFrequency;
    return [omega, values[row] * toValue * omega ** POWERS[quantity]];
  });
  return checkedPoints(withoutNoise(points, reading.note), (row) => `${reading.name}:${table.lines[row]}`);
}

/** The points [ω, S] of a list of modes. A column of reorganization energies gives S = λ/ω. */
export function readModesFile(bytes: Uint8Array, reading: Reading): Point[] {
  const table = inColumns(anyTable(bytes, reading, { mostRows: MOST_MODES }), reading);
  const columns =
    statedColumns(table, reading) ?? frequencyAnd(['Huang–Rhys factors', 'reorganization energies'], table, reading);
  const areEnergies = contentsOf(table)[columns[1]] === 'reorganization energies';
  noteColumns(table, columns, reading);
  const [frequencies, values] = columns.map((column) => columnOf(table, column, reading));
  const [toFrequency, toValue] = factorsOf(table, columns, areEnergies ? REORGANIZATION : 1, reading);
  const largest = Math.max(...values);
  if (!table.labels && !reading.columns && largest > LARGEST_LIKELY_FACTOR) {
    const problem = `the second column is ambiguous: ${largest} may be a Huang–Rhys factor, or an energy`;
    throw new InputError(reading.name, problem, 'Label the columns omega and S, or omega and lambda');
  }
  if (areEnergies) reading.note('the Huang–Rhys factors are λ/ω');
  const points = frequencies.map((frequency, row): Point => {
    const omega = frequency * toFrequency;
    return [omega, (values[row] * toValue) / (areEnergies ? omega : 1)];
  });
  return checkedModes(points, (row) => `${reading.name}:${table.lines[row]}`);
}

/** Two long rows are turned into two columns. */
function inColumns(table: Table, reading: Reading): Table {
  const { re, lines, labels } = table;
  const where = `${reading.name}:${lines[0]}`;
  if (reading.columns || (labels && contentsOf(table).includes('frequency'))) return table;
  if (re.length === 2 && re[0].length > 4) {
    reading.note('its two rows are read as two columns');
    return transposed(table);
  }
  if (re.length <= 3 && re[0].length > 4) {
    throw new InputError(where, `the table has ${re.length} rows of ${re[0].length}`, 'Give columns, not rows');
  }
  if (re[0].length < 4 || !re.every((row) => row.every(Number.isInteger))) return table;
  const problem = `the ${re[0].length} columns of whole numbers look like decimal commas between commas`;
  throw new InputError(where, problem, 'Separate the cells by semicolons, or give columns beside file in the job');
}

/** A column is J unless a title speaks of something else. */
function unlabelledQuantity(table: Table, { name, columns }: Reading): 'J' {
  const isLabelled = columns !== undefined || contentsOf(table).includes('J');
  // The formula for λ holds J/ω too.
  const titles = table.titles.replace(/.*(∫|\bint\b|integral).*/gi, '');
  const other =
    HUANG_RHYS.test(titles) && !/[=:] ?\d/.test(titles)
      ? 'Huang–Rhys factors'
      : DENSITY_OVER_OMEGA.test(titles)
        ? 'J/ω'
        : '';
  if (isLabelled || !other) return 'J';
  const remedy =
    other === 'J/ω'
      ? 'Give quantity: J or J/omega beside file in the job'
      : 'Give type: modes for a list of modes, or else quantity: J beside file in the job';
  throw new InputError(name, `the second column is ambiguous: it may be J or, as the heading says, ${other}`, remedy);
}

function noteColumns(table: Table, columns: number[], reading: Reading): void {
  if (reading.columns || (table.re[0].length === 2 && columns[0] === 0)) return;
  reading.note(`the frequency is ${columnName(table, columns[0])}, and is read with ${columnName(table, columns[1])}`);
}

/**
 * What takes each of the two columns to the job's unit. The second is an energy, or an energy over ω to the given power.
 * A column that names no unit has that of the other.
 */
function factorsOf(table: Table, columns: number[], second: Quantity | number, reading: Reading): Point {
  const [ofFrequency, ofValue] = columns.map((column, place) => ownUnit(table, column, place, reading));
  const frequencyUnit = ofFrequency ?? titleUnit(table.titles, OMEGA, reading);
  if (typeof second === 'number') {
    const factor = factorFrom(frequencyUnit, OMEGA, reading);
    const stated = typeof reading.units === 'string' ? undefined : ofValue;
    return [factor, second === 1 ? pureNumber(stated, table, columns[1], reading) : perEnergy(stated, factor, reading)];
  }
  const titled = ofValue === undefined && (ofFrequency === undefined || second.subject?.test(table.titles));
  const valueUnit = (titled ? titleUnit(table.titles, second, reading) : ofValue) ?? frequencyUnit;
  refuseArbitrary(valueUnit, frequencyUnit, second.symbol, reading);
  if (reading.into === 'natural' && frequencyUnit && valueUnit && frequencyUnit !== valueUnit) {
    const [from, to] = [valueUnit, frequencyUnit].map((text) => requireUnit(text, 'energy', reading.name).size);
    reading.note(`${second.symbol} converted from ${valueUnit} to ${frequencyUnit}`);
    return [factorFrom(frequencyUnit, OMEGA, reading), from / to];
  }
  return [factorFrom(frequencyUnit ?? valueUnit, OMEGA, reading), factorFrom(valueUnit, second, reading)];
}

function pureNumber(unit: string | undefined, table: Table, column: number, { name }: Reading): number {
  if (unit === undefined || /^(1|-|none|a\.? ?u\.?)?$/i.test(unit)) return 1;
  const problem = `${columnName(table, column)} must be a pure number, but has the unit ${shown(unit)}`;
  throw new InputError(name, problem, 'Convert it, or give the frequency’s unit alone as units beside file in the job');
}

function perEnergy(unit: string | undefined, ofFrequency: number, reading: Reading): number {
  if (unit === undefined) return 1 / ofFrequency;
  const energy = unit === 'cm' ? 'cm-1' : /^(?:1 ?\/ ?\(?(.*?)\)?|(.*?)\^?-1)$/.exec(unit)?.slice(1).join('');
  if (energy && energy !== 'cm') return 1 / factorFrom(energy, { symbol: 'ω²/J', dimension: 'energy' }, reading);
  throw new InputError(
    reading.name,
    `J/ω² is an inverse energy, but has the unit ${shown(unit)}`,
    'Correct the label, such as to 1/eV',
  );
}
