// The rows of a list, put in the order of the system's sites.
import { labelOf } from './headings.js';
import type { Reading } from './reading.js';
import type { Table } from './table.js';
import { isNumbering } from './table-layout.js';

const SITE_LABEL = /^(sites?|pigments?|index|n|i|id|no\.?)$/i;

/**
 * Rows that bear the sites' labels, or their numbers from 0 or 1, in another order are put in that of the sites.
 * `needed` columns hold the values, so only a further one can number the sites.
 */
export function inOrderOfSites(table: Table, needed: number, { siteLabels, note }: Reading): Table {
  const { re, im, lines, labels, rowLabels } = table;
  const first = re[0].length > needed ? re.map((row) => String(row[0])) : undefined;
  const counted = SITE_LABEL.test(labelOf(labels?.[0] ?? '').quantity) ? first : undefined;
  const order =
    placesIn(rowLabels, siteLabels) ??
    placesIn(first, siteLabels) ??
    [0, 1]
      .map((start) =>
        placesIn(
          counted,
          re.map((_, k) => String(start + k)),
        ),
      )
      .find(Boolean);
  if (!order || isNumbering(order)) return table;
  note('its rows are put in the order of the sites that they name');
  const ordered = <Entry>(rows: Entry[]) => order.map((row) => rows[row]);
  return {
    ...table,
    re: ordered(re),
    im: im && ordered(im),
    lines: ordered(lines),
    rowLabels: rowLabels && ordered(rowLabels),
  };
}

/** Where each of `wanted` stands in `names`, if they are the same but for order, case and spaces. */
function placesIn(names: string[] | undefined, wanted: string[] | undefined): number[] | undefined {
  if (!names || names.length !== wanted?.length) return undefined;
  const plain = (name: string) => name.toLowerCase().replace(/[\s_]/g, '');
  const places = new Map(names.map((name, row) => [plain(name), row]));
  const order = wanted.flatMap((name) => places.get(plain(name)) ?? []);
  return new Set(order).size === names.length ? order : undefined;
}
