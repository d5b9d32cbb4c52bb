import { type Figure, unitLabels, type View } from '../../output/view.js';
import type { Result } from '../../run/result.js';
import type { DynamicsSpec } from './schema.js';
import type { DynamicsOutput } from './task.js';

type Dynamics = Result<DynamicsOutput, DynamicsSpec>;

const MOST_COHERENCES_DRAWN = 6;
const MOST_HEADLINES = 8;

function sitesOf({ populations }: Dynamics): number[] {
  return populations[0].map((_, site) => site);
}

/** The elements that the populations do not give: the upper triangle, or all of them if ρ is not Hermitian. */
function otherElements(result: Dynamics): [number, number][] {
  const [re, im] = [result.rho.re[0], result.rho.im[0]];
  const pairs = sitesOf(result).flatMap((i) => sitesOf(result).map((j): [number, number] => [i, j]));
  const hermitian = pairs.every(([i, j]) => re[i][j] === re[j][i] && im[i][j] === -im[j][i]);
  return pairs.filter(([i, j]) => i < j || !hermitian);
}

export const view: View<Dynamics> = {
  table: (result) => [
    { name: 'time', values: result.time },
    ...sitesOf(result).map((site) => ({
      name: `population_${site + 1}`,
      values: result.populations.map((row) => row[site]),
      source: `populations.*.${site}`,
    })),
    ...otherElements(result).flatMap(([i, j]) =>
      (['re', 'im'] as const).map((part) => ({
        name: `rho_${i + 1}_${j + 1}_${part}`,
        values: result.rho[part].map((rho) => rho[i][j]),
        source: `rho.${part}.*.${i}.${j}`,
      })),
    ),
  ],

  figures(result) {
    const { time, populations, rho } = result;
    const x = { label: 'time', unit: unitLabels(result.job.units).time };
    const coherences = otherElements(result)
      .filter(([i, j]) => i !== j)
      .map(([i, j]) => {
        const y = time.map((_, t) => Math.hypot(rho.re[t][i][j], rho.im[t][i][j]));
        return {
          series: { label: `|ρ(${i + 1}, ${j + 1})|`, x: time, y },
          area: y.reduce((sum, value) => sum + value),
        };
      })
      .sort((a, b) => b.area - a.area);
    const figures: Figure[] = [
      {
        id: 'populations',
        title: 'Populations',
        x,
        y: { label: 'population', unit: '' },
        series: sitesOf(result).map((site) => ({
          label: `site ${site + 1}`,
          x: time,
          y: populations.map((row) => row[site]),
          source: `populations.*.${site}`,
        })),
      },
      {
        id: 'coherences',
        title: coherences.length > MOST_COHERENCES_DRAWN ? 'Largest coherences' : 'Coherences',
        x,
        y: { label: 'modulus', unit: '' },
        series: coherences.slice(0, MOST_COHERENCES_DRAWN).map(({ series }) => series),
      },
    ];
    return figures.filter(({ series }) => series.length > 0);
  },

  headlines: ({ populations }) =>
    populations[populations.length - 1].slice(0, MOST_HEADLINES).map((value, site) => ({
      label: `final population of site ${site + 1}`,
      value,
      unit: '',
      source: `populations.${populations.length - 1}.${site}`,
    })),
};
