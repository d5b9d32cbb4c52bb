import { siteName } from '../../job/labels.js';
import { type Axis, type Figure, unitLabels } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { DynamicsSpec } from './schema.js';
import type { AnyDynamicsOutput } from './task.js';

export type Dynamics = Result<AnyDynamicsOutput, DynamicsSpec>;

/** With more sites, a curve for each is a tangle. */
const MOST_SITE_CURVES = 12;
const FULLEST_DRAWN = 8;
const MOST_COHERENCES_DRAWN = 6;
const SNAPSHOTS = 4;
const POPULATION: Axis = { label: 'population', unit: '' };

export function sitesOf({ populations }: Dynamics): number[] {
  return populations[0].map((_, site) => site);
}

export function hasManySites(result: Dynamics): boolean {
  return result.populations[0].length > MOST_SITE_CURVES;
}

/** The elements that the populations do not give: the upper triangle, or all of them if ρ is not Hermitian. */
export function otherElements(result: Dynamics): [number, number][] {
  if (!result.rho) return [];
  const [re, im, sites] = [result.rho.re[0], result.rho.im[0], sitesOf(result)];
  const hermitian = sites.every((i) => sites.every((j) => re[i][j] === re[j][i] && im[i][j] === -im[j][i]));
  return sites.flatMap((i) => sites.slice(hermitian ? i + 1 : 0).map((j): [number, number] => [i, j]));
}

export function squaredLengthUnit({ job: { system, units } }: Dynamics): string {
  if (!system.positions && (system.lattice ?? system.ring)?.spacing === undefined) return 'sites²';
  return units === 'natural' ? '' : 'Å²';
}

export function figuresOf(result: Dynamics): Figure[] {
  const x = { label: 'time', unit: unitLabels(result.job.units).time };
  const curves = [populationCurves(result, x), observableCurves(result, x), coherenceCurves(result, x)];
  const drawn = curves.filter(({ series }) => series.length > 0);
  return hasManySites(result) ? [...populationMaps(result, x), ...displacementCurve(result, x), ...drawn] : drawn;
}

/** The `count` items with the largest scores. */
function largest<Item>(items: Item[], count: number, scoreOf: (item: Item) => number): Item[] {
  const scored = items.map((item) => ({ item, score: scoreOf(item) })).sort((a, b) => b.score - a.score);
  return scored.slice(0, count).map(({ item }) => item);
}

/** All the sites, or of many those that hold the most over the run; in their own order. */
export function fullestSites(result: Dynamics, rows = result.populations): number[] {
  if (!hasManySites(result)) return sitesOf(result);
  const held = (site: number) => rows.reduce((sum, row) => sum + row[site], 0);
  return largest(sitesOf(result), FULLEST_DRAWN, held)
    .filter((site) => held(site) > 0)
    .sort((a, b) => a - b);
}

function populationCurves(result: Dynamics, x: Axis): Figure {
  const series = fullestSites(result).map((site) => ({
    label: siteName(result.job, site),
    x: result.time,
    y: result.populations.map((row) => row[site]),
    source: `populations.*.${site}`,
  }));
  return {
    id: 'populations',
    title: hasManySites(result) ? 'Largest populations' : 'Populations',
    x,
    y: POPULATION,
    series,
  };
}

/** Every site against time; on a square lattice, the lattice itself at a few times. */
function populationMaps({ job, time, populations }: Dynamics, x: Axis): Figure[] {
  const counted = (count: number, first: number) => Array.from({ length: count }, (_, k) => first + k);
  const [along, across = 1] = job.system.lattice?.shape ?? [];
  if (along > 1 && across > 1) {
    const chosen = new Set(counted(SNAPSHOTS, 1).map((k) => Math.ceil((k * (time.length - 1)) / SNAPSHOTS)));
    return [...chosen].map((t) => ({
      id: `population-map-${t}`,
      title: `Populations at t = ${Number(time[t].toPrecision(6))} ${x.unit}`,
      x: { label: 'x', unit: 'sites' },
      y: { label: 'y', unit: 'sites' },
      series: [],
      slide: { ...x, value: time[t] },
      map: {
        x: counted(along, 0),
        y: counted(across, 0),
        values: counted(along, 0).map((place) => populations[t].slice(place * across, (place + 1) * across)),
        scale: POPULATION,
      },
    }));
  }
  if (time.length < 2) return [];
  const map = {
    x: time,
    y: counted(populations[0].length, 1),
    values: populations,
    scale: populationScale(populations),
  };
  return [
    {
      id: 'population-map',
      title: 'Populations',
      x,
      y: { label: 'site', unit: '', names: job.system.labels },
      series: [],
      map,
    },
  ];
}

/** A start on one site would leave the spread-out populations all in the palest colour. */
function populationScale(populations: number[][]): Axis {
  const [highest, last] = [Math.max(...populations[0]), Math.max(...populations[populations.length - 1])];
  return last > 0 && highest > 3 * last ? { ...POPULATION, log: true, range: [last / 100, highest] } : POPULATION;
}

function displacementCurve(result: Dynamics, x: Axis): Figure[] {
  if (!result.msd) return [];
  const y = { label: 'MSD', unit: squaredLengthUnit(result) };
  const series = [{ label: '', x: result.time, y: result.msd, source: 'msd.*' }];
  return [{ id: 'msd', title: 'Mean squared displacement', x, y, series }];
}

function observableCurves({ time, observables = {} }: Dynamics, x: Axis): Figure {
  const series = Object.entries(observables).flatMap(([name, { re, im }], colour) => {
    const size = re.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const isComplex = im.some((value) => Math.abs(value) > 1e-9 * size);
    const real = { label: isComplex ? `Re ${name}` : name, x: time, y: re, colour, source: `observables.${name}.re.*` };
    const source = `observables.${name}.im.*`;
    return isComplex ? [real, { ...real, label: `Im ${name}`, y: im, style: 'dashed' as const, source }] : [real];
  });
  return { id: 'observables', title: 'Observables', x, y: { label: 'Tr(Aρ)', unit: '' }, series };
}

function coherenceCurves(result: Dynamics, x: Axis): Figure {
  const { time, rho = { re: [], im: [] } } = result;
  const modulus = (t: number, [i, j]: [number, number]) => Math.hypot(rho.re[t][i][j], rho.im[t][i][j]);
  const pairs = otherElements(result).filter(([i, j]) => i !== j);
  const drawn = largest(pairs, MOST_COHERENCES_DRAWN, (pair) => time.reduce((sum, _, t) => sum + modulus(t, pair), 0));
  return {
    id: 'coherences',
    title: pairs.length > MOST_COHERENCES_DRAWN ? 'Largest coherences' : 'Coherences',
    x,
    y: { label: 'modulus', unit: '' },
    series: drawn.map((pair) => ({
      label: `|ρ(${pair[0] + 1}, ${pair[1] + 1})|`,
      x: time,
      y: time.map((_, t) => modulus(t, pair)),
    })),
  };
}
