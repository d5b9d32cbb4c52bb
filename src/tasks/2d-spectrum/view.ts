import { range } from 'd3-array';
import { rounded } from '../../output/text.js';
import { type Figure, type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import { PATHWAYS } from './pathways.js';
import { strongestPeaks } from './peaks.js';
import type { Spectrum2dSpec } from './schema.js';
import type { Spectrum2dOutput } from './task.js';

type Spectrum = Result<Spectrum2dOutput, Spectrum2dSpec>;

/** With fewer waiting times, a line between them would suggest more than was computed. */
const FEWEST_FOR_LINES = 12;

/** The task's peaks against the waiting time, or else the strongest at the first and the last. */
function peaksOf({ job, frequency, absorptive, peaks }: Spectrum) {
  if (job.task.peaks && peaks) {
    return job.task.peaks.map((at, k) => ({ at, values: peaks.map((row) => row[k]), source: `peaks.*.${k}` }));
  }
  return strongestPeaks([absorptive[0], absorptive[absorptive.length - 1]]).map(([i, j]) => ({
    at: [frequency[i], frequency[j]],
    values: absorptive.map((map) => map[i][j]),
    source: `absorptive.*.${i}.${j}`,
  }));
}

const nameOf = (at: number[]) => `(${at.map((value) => rounded(value)).join(', ')})`;

function figuresOf(result: Spectrum): Figure[] {
  const { time, waiting_times: waits, frequency, absorptive, pump_probe, rephasing } = result;
  const units = unitLabels(result.job.units);
  const at = (wait: number) => `t₂ = ${rounded(wait)} ${units.time}`;
  const probe = { label: 'detection frequency ω₃', unit: units.energy };
  const signal = { label: 'absorptive signal', unit: `μ⁴/(${units.energy})²` };
  const peaks = waits.length > 1 ? peaksOf(result) : [];
  const marks = peaks.map(({ at: [x, y] }): Series => ({ label: '', x: [x], y: [y], style: 'points' }));
  const maps = waits.map(
    (wait, k): Figure => ({
      id: `absorptive-${wait}`,
      title: `Absorptive spectrum at ${at(wait)}`,
      x: { label: 'excitation frequency ω₁', unit: units.energy },
      y: probe,
      series: result.job.task.peaks ? marks : [],
      map: {
        ...{ x: frequency, y: frequency, values: absorptive[k], scale: signal },
        ...{ style: 'contours', diverging: true, diagonal: true },
      },
      slide: { label: 't₂', unit: units.time, value: wait },
    }),
  );
  const kinetics: Figure = {
    id: 'peaks',
    title: `Peaks at (ω₁, ω₃) in ${units.energy}`,
    x: { label: 'waiting time t₂', unit: units.time },
    y: signal,
    series: peaks.flatMap(({ at, values, source }, colour): Series[] => {
      const line = { label: nameOf(at), x: waits, y: values, source, colour };
      return waits.length < FEWEST_FOR_LINES
        ? [
            { ...line, style: 'points' },
            { ...line, label: '', source: undefined, style: 'dotted' },
          ]
        : [line];
    }),
  };
  const pumpProbe: Figure = {
    id: 'pump-probe',
    title: 'Pump–probe spectrum',
    x: probe,
    y: { label: 'bleach', unit: `μ⁴/${units.energy}` },
    series: waits.map((wait, k) => ({ label: at(wait), x: frequency, y: pump_probe[k], source: `pump_probe.${k}.*` })),
  };
  const total = (part: 're' | 'im', i: number, j: number) =>
    PATHWAYS.reduce((sum, pathway) => sum + rephasing[pathway][part][0][i][j], 0);
  const echo: Figure = {
    id: 'echo',
    title: `Rephasing signal (photon echo) at ${at(waits[0])}`,
    x: { label: 'coherence time t₁', unit: units.time },
    y: { label: 'detection time t₃', unit: units.time },
    series: [],
    map: {
      x: time,
      y: time,
      values: time.map((_, i) => time.map((_, j) => Math.hypot(total('re', i, j), total('im', i, j)))),
      scale: { label: 'modulus', unit: 'μ⁴' },
      style: 'contours',
      diagonal: true,
    },
  };
  return [...maps, ...(peaks.length > 0 ? [kinetics] : []), pumpProbe, echo];
}

export const view: View<Spectrum> = {
  // One row for each t₂, ω₁ and ω₃.
  table({ waiting_times, frequency, absorptive, pump_probe }) {
    const count = frequency.length;
    const column = (valueAt: (wait: number, i: number, j: number) => number) =>
      range(waiting_times.length * count ** 2).map((row) =>
        valueAt(Math.floor(row / count ** 2), Math.floor(row / count) % count, row % count),
      );
    return [
      { name: 'waiting_time', values: column((wait) => waiting_times[wait]) },
      { name: 'frequency_1', values: column((_, i) => frequency[i]) },
      { name: 'frequency_3', values: column((_, _i, j) => frequency[j]) },
      { name: 'absorptive', values: absorptive.flat(2), source: 'absorptive.*.*.*' },
      { name: 'pump_probe', values: column((wait, _, j) => pump_probe[wait][j]) },
    ];
  },

  figures: figuresOf,

  headlines({ job, waiting_times: waits, frequency, absorptive, peaks }) {
    const units = unitLabels(job.units);
    const last = waits.length - 1;
    const unit = `μ⁴/(${units.energy})²`;
    const heights = absorptive[last].map((line) => Math.max(...line));
    const i = heights.indexOf(Math.max(...heights));
    const j = absorptive[last][i].indexOf(heights[i]);
    return [
      { label: 'final maximum, ω₁', value: frequency[i], unit: units.energy },
      { label: 'final maximum, ω₃', value: frequency[j], unit: units.energy },
      { label: 'final signal at the maximum', value: heights[i], unit, source: `absorptive.${last}.${i}.${j}` },
      ...(job.task.peaks ?? []).map((at, k) => ({
        label: `final signal at ${nameOf(at)}`,
        value: peaks?.[last][k] ?? null,
        unit,
        source: `peaks.${last}.${k}`,
      })),
    ];
  },
};
