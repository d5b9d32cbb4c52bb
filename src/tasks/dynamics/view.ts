import { siteKeys, siteName } from '../../job/labels.js';
import type { View } from '../../output/view.js';
import {
  type Dynamics,
  figuresOf,
  fullestSites,
  hasManySites,
  otherElements,
  sitesOf,
  squaredLengthUnit,
} from './figures.js';

const MOST_HEADLINES = 8;
const PARTS = ['re', 'im'] as const;

export const view: View<Dynamics> = {
  table: (result, key = siteKeys(result.job)) => [
    { name: 'time', values: result.time },
    ...sitesOf(result).map((site) => ({
      name: `population_${key(site)}`,
      values: result.populations.map((row) => row[site]),
      source: `populations.*.${site}`,
    })),
    ...otherElements(result).flatMap(([i, j]) =>
      PARTS.map((part) => ({
        name: `rho_${key(i)}_${key(j)}_${part}`,
        values: result.rho?.[part].map((rho) => rho[i][j]) ?? [],
        source: `rho.${part}.*.${i}.${j}`,
      })),
    ),
    ...Object.entries(result.observables ?? {}).flatMap(([name, values]) =>
      PARTS.map((part) => ({ name: `${name}_${part}`, values: values[part], source: `observables.${name}.${part}.*` })),
    ),
    ...(result.msd ? [{ name: 'msd', values: result.msd, source: 'msd.*' }] : []),
  ],

  figures: figuresOf,

  // The sites are chosen by the start, so that the points of a sweep have the same ones.
  headlines(result) {
    const { populations, observables = {}, msd } = result;
    const last = populations.length - 1;
    const final = (name: string, value: number, source: string, unit = '') => ({
      label: `final ${name}`,
      value,
      unit,
      source,
    });
    return [
      ...Object.entries(observables).map(([name, { re }]) =>
        final(`Re ${name}`, re[last], `observables.${name}.re.${last}`),
      ),
      ...(msd && hasManySites(result)
        ? [final('mean squared displacement', msd[last], `msd.${last}`, squaredLengthUnit(result))]
        : []),
      ...fullestSites(result, populations.slice(0, 1))
        .slice(0, MOST_HEADLINES)
        .map((site) =>
          final(`population of ${siteName(result.job, site)}`, populations[last][site], `populations.${last}.${site}`),
        ),
    ];
  },
};
