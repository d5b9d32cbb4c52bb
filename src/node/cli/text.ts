import { printable } from '../../input/wording.js';
import type { Job } from '../../job/schema/job.js';

export function jobHeading({ task, title, notes = [] }: Job): string {
  const heading = title ? `${task.type}: ${printable(title.trim())}` : task.type;
  return [heading, ...notes.map((note) => `  note: ${printable(note)}`)].join('\n');
}

/** Rows as indented columns. */
export function aligned(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k])).join('  ')}`.trimEnd()).join('\n');
}
