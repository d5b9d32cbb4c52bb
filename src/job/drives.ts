// A job's `system.drive`, in engine units.
import { InputError } from '../errors.js';
import type { Drive } from '../model/model.js';
import { checkFieldTimes, tabulatedField } from '../model/tabulated-field.js';
import type { Units } from '../model/units.js';
import { refuseBeside, requireOneOf } from './choices.js';
import { hermitianOf } from './matrices.js';
import type { Job } from './schema/job.js';

/** The spectrum of a Gaussian envelope has fallen to 1% at this many inverse widths. */
const ENVELOPE_REACH = 3;
/** A Gaussian envelope is below rounding beyond this many widths. */
const ENVELOPE_END = 9;

type DriveInput = NonNullable<Job['system']['drive']>[number];

export function driveOf(drive: DriveInput, key: string, size: number, units: Units): Drive {
  const operator = hermitianOf(drive.operator, `${key}.operator`, size);
  if (!drive.field) return { operator, ...pulseOf(drive, key, units) };
  refuseBeside(drive, ['amplitude', 'frequency', 'center', 'width', 'phase'], 'field', key);
  requireOneOf(drive.field, ['points', 'file'], `${key}.field`);
  if (drive.field.points) refuseBeside(drive.field, ['array', 'columns', 'units'], 'points', `${key}.field`);
  const { points = [] } = drive.field;
  checkFieldTimes(points, (row) => `${key}.field.points.${row}`);
  return { operator, ...tabulatedField(points.map(([time, field]) => [time, field * units.energy])) };
}

function pulseOf(drive: DriveInput, key: string, { energy }: Units): Omit<Drive, 'operator'> {
  const [amplitude, frequency] = (['amplitude', 'frequency'] as const).map((name) => {
    const value = drive[name];
    if (value !== undefined) return value * energy;
    throw new InputError(`${key}.${name}`, 'it is missing', 'Give a number, as an energy, or a tabulated field');
  });
  const { center = 0, width = Infinity, phase = 0 } = drive;
  return {
    field: (time) =>
      amplitude * Math.cos(frequency * (time - center) + phase) * Math.exp(-(((time - center) / width) ** 2) / 2),
    bandwidth: Math.abs(frequency) + ENVELOPE_REACH / width,
    window: [center - ENVELOPE_END * width, center + ENVELOPE_END * width],
  };
}
