import { printable } from '../../input/wording.js';
import type { Job } from '../../job/schema.js';

export function jobHeading({ task, title }: Job): string {
  return title ? `${task.type}: ${printable(title.trim())}` : task.type;
}

/** Rows as indented columns. */
export function aligned(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k])).join('  ')}`.trimEnd()).join('\n');
}

export function rounded(value: number, digits = 6): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${rounded(seconds, 2)} s`;
  if (seconds < 6000) return `${rounded(seconds / 60, 2)} min`;
  return seconds < 172_800 ? `${rounded(seconds / 3600, 2)} h` : `${rounded(seconds / 86_400, 2)} days`;
}
