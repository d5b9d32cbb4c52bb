// The axes of a sweep, in words and units.
import { siteName } from '../../job/labels.js';
import { valueAt } from '../../job/paths.js';
import type { Job } from '../../job/schema/job.js';
import { gridOf, type Axis as SweepAxis } from '../../run/ensemble/grid.js';
import { rounded } from '../text.js';
import { unitLabels } from '../view.js';

export interface Swept {
  label: string;
  unit: string;
  /** One of its values, as a legend gives it: "temperature 77 K", "Markovian". */
  describe(value: number): string;
}

type Measure = 'energy' | 'time' | 'rate' | 'temperature' | 'Å' | 'rad' | '°' | '';

/** The first pattern that a key fits gives its unit, and its words where the key's last name will not do. */
const KEYS: [pattern: RegExp, measure: Measure, words?: string][] = [
  [/temperature$/, 'temperature'],
  [/^time\.end$/, 'time', 'end time'],
  [/^time\.step$/, 'time', 'time step'],
  [/^task\.cutoff$/, 'time', 'memory cutoff'],
  [/^task\.waiting_times/, 'time', 'waiting time'],
  [/^task\.polarizations/, '°', 'polarization angle'],
  [/^system\.drive\..*center$/, 'time', 'pulse centre'],
  [/^system\.drive\..*width$/, 'time', 'pulse width'],
  [/^system\.drive\..*amplitude$/, 'energy', 'drive amplitude'],
  [/^system\.drive\..*frequency$/, 'energy', 'drive frequency'],
  [/^system\.drive\..*phase$/, 'rad', 'drive phase'],
  [/^time\.|^task\.extend_to$|\.correlation_time$/, 'time'],
  [/^lindblad\..*rate$/, 'rate', 'Lindblad rate'],
  [/\.(spacing|period|positions|correlation_length)\b/, 'Å'],
  [/^disorder\.site_energies/, 'energy', 'site-energy disorder'],
  [/^disorder\.couplings/, 'energy', 'coupling disorder'],
  [/\.reorganizations?\b/, 'energy', 'reorganization energy'],
  [/\.cutoff$/, 'energy', 'cutoff frequency'],
  [/^baths\..*\.frequency$/, 'energy', 'mode frequency'],
  [/\.hybridization\.strength$/, 'energy', 'lead coupling Γ'],
  [/\.hybridization\.width$/, 'energy', 'bandwidth'],
  [/^system\.interactions/, 'energy', 'interaction U'],
  [/\.site_energies/, 'energy', 'site energy'],
  [/^bias$|^system\.(hamiltonian|orbitals|spin_boson)|\.(damping|hopping|broadening|chemical_potential)$/, 'energy'],
  [/\.expansion\.terms$/, '', 'expansion terms'],
  [/\.lattice\.shape/, '', 'lattice size'],
];

const lastName = (key: string) => (/([^.]*[a-z][^.]*)(\.\d+)*$/i.exec(key)?.[1] ?? key).replaceAll('_', ' ');

function wordsFor(key: string, job: Job): string {
  const [, imaginary, row, column] = /^system\.hamiltonian(?:\.re|(\.im))?\.(\d+)\.(\d+)$/.exec(key) ?? [];
  if (row === undefined) return KEYS.find(([pattern]) => pattern.test(key))?.[2] ?? lastName(key);
  const [first, second] = [row, column].map((site) => siteName(job, Number(site)));
  return `${imaginary ? 'imaginary ' : ''}${row === column ? `energy of ${first}` : `coupling of ${first} and ${second}`}`;
}

/** Where two axes would read the same: "of bath 2". */
function ownerOf(key: string): string {
  const [, list, index] = /(bath|lead|drive|lindblad)s?\.(\d+)/.exec(key) ?? [];
  return list ? `of ${list === 'lindblad' ? 'channel' : list} ${Number(index) + 1}` : `(${key})`;
}

/** Switches are swept as 0 and 1, and some counts read best as part of a phrase. */
function phraseFor(key: string, value: number, job: Job): string | undefined {
  if (key === 'task.markovian') return value ? 'Markovian' : 'non-Markovian';
  if (typeof valueAt(job, key) === 'boolean') return `${value ? 'with' : 'without'} ${lastName(key)}`;
  if (key === 'initial.site') return `start on ${siteName(job, value - 1)}`;
  if (key === 'initial.exciton') return `start in exciton ${value}`;
  return key === 'system.ring.sites' ? `${value} sites` : undefined;
}

function sweptOf(axis: SweepAxis, label: string, job: Job, firstPoint: Job): Swept {
  const [[key, settings]] = axis.keys;
  const measure = KEYS.find(([pattern]) => pattern.test(key))?.[1] ?? '';
  const { time, energy, rate } = unitLabels(job.units);
  const units: Record<string, string> = { time, energy, rate, temperature: job.units === 'natural' ? energy : 'K' };
  // An axis that only counts through its key's own values does not have that key's unit.
  const spec = job.sweep?.[axis.name];
  const isListed = spec && 'values' in spec && !Array.isArray(spec) && Array.isArray(Object.values(spec.keys)[0]);
  const unit = isListed && settings.some((setting, k) => setting !== axis.values[k]) ? '' : (units[measure] ?? measure);
  const distinct = (digits: number) => new Set(axis.values.map((value) => rounded(value, digits))).size;
  const digits = [4, 6, 9].find((count) => distinct(count) === distinct(15)) ?? 15;
  const describe = (value: number) =>
    (isKey(axis) && phraseFor(key, value, firstPoint)) ||
    `${label}${/\d$|^(energy|coupling) of/.test(label) ? ':' : ''} ${Number.isInteger(value) ? value : rounded(value, digits)}${unit && unit !== '°' ? ' ' : ''}${unit}`;
  return { label, unit, describe };
}

/** Otherwise the user has named the axis. */
const isKey = ({ name, keys }: SweepAxis) => keys.has(name.toLowerCase()) || /[.[]/.test(name);

/** By the name of each axis. `firstPoint` is the job of any one point, which shows the keys that are switches. */
export function sweptAxes(job: Job, firstPoint = job): Record<string, Swept> {
  const { axes } = gridOf(job);
  const keyOf = ({ keys }: SweepAxis) => [...keys.keys()][0];
  const plain = axes.map((axis) =>
    isKey(axis) ? wordsFor(keyOf(axis), job) : axis.name.replace(/(?<=\p{L}{2})_/gu, ' '),
  );
  const isShared = (labels: string[], k: number) => labels.some((other, j) => j !== k && other === labels[k]);
  const owned = plain.map((words, k) => (isShared(plain, k) ? `${words} ${ownerOf(keyOf(axes[k]))}` : words));
  const labels = owned.map((words, k) => (isShared(owned, k) ? `${plain[k]} (${axes[k].name})` : words));
  return Object.fromEntries(axes.map((axis, k) => [axis.name, sweptOf(axis, labels[k], job, firstPoint)]));
}
