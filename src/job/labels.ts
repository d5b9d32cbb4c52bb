import { InputError } from '../errors.js';
import { printable } from '../input/wording.js';
import type { Job } from './schema/job.js';

/** What to call a site, counted from 0, in a figure or a summary: "site 3", "site 602" or "BChl a". */
export function siteName({ system }: Pick<Job, 'system'>, site: number): string {
  const label = printable(system.labels?.[site] ?? String(site + 1));
  return /^\d+$/.test(label) ? `site ${label}` : label;
}

/** What stands for each site in a column's name: its label, or else its number from 1. */
export function siteKeys({ system }: Pick<Job, 'system'>): (site: number) => string {
  const labels = system?.labels?.map(printable) ?? [];
  const areDistinct = new Set(labels).size === labels.length;
  return (site) => (areDistinct && labels[site]) || String(site + 1);
}

export function checkLabels({ system: { labels } }: Job, size: number): void {
  if (!labels || labels.length === size) return;
  throw new InputError(
    'system.labels',
    `there are ${labels.length} labels for ${size} sites`,
    'Give one for each site',
  );
}
