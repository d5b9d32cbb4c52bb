import { siteKeys, siteName } from '../../job/labels.js';
import { type Series, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { MapAnalysis } from './analyse.js';

function populationsOf({ job, time, populations, extended }: Result<MapAnalysis>) {
  const sources = [
    {
      name: 'population',
      key: 'populations',
      words: '',
      x: time,
      rows: populations as (number | null)[][],
      style: extended ? 'points' : 'line',
    },
    {
      name: 'time_nonlocal',
      key: 'extended.time_nonlocal',
      words: ', kernel',
      x: extended?.time,
      rows: extended?.time_nonlocal,
      style: 'line',
    },
    {
      name: 'time_local',
      key: 'extended.time_local',
      words: ', generator',
      x: extended?.time,
      rows: extended?.time_local,
      style: 'dashed',
    },
  ] as const;
  return sources.flatMap(({ name, key, words, x, rows, style }) =>
    (x && rows ? rows[0] : []).map((_, site): Series & { name: string } => ({
      ...{ name: `${name}_${siteKeys(job)(site)}`, label: siteName(job, site) + words, style, colour: site },
      ...{ x: x ?? [], y: rows?.map((row) => row[site]) ?? [], source: `${key}.*.${site}` },
    })),
  );
}

/** Generators and kernels have no mean, so an average over disorder shows the populations alone. */
export const meanView: View<Result<MapAnalysis>> = {
  table: (result) => [
    { name: 'time', values: result.time },
    ...(result.extended ? [{ name: 'extended_time', values: result.extended.time }] : []),
    ...populationsOf(result).map(({ name, y, source }) => ({ name, values: y, source })),
  ],
  figures: (result) => [
    {
      id: 'populations',
      title: 'Populations',
      x: { label: 'time', unit: unitLabels(result.job.units).time },
      y: { label: 'population', unit: '' },
      series: populationsOf(result).map(({ name: _, ...series }) => series),
    },
  ],
  headlines: () => [],
};
