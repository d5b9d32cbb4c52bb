import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { packaged } from './package-folder.js';

export interface ShippedExample {
  name: string;
  title: string;
  task: string;
  text: string;
  /** The contents of the files that it names, by the path that it uses. */
  files: Record<string, Uint8Array>;
}

/** The jobs in examples/, in natural order: fig-2 comes before fig-10. */
export function shippedExamples(): ShippedExample[] {
  const folder = packaged('examples');
  const data = existsSync(join(folder, 'data')) ? readdirSync(join(folder, 'data')).map((file) => `data/${file}`) : [];
  const names = readdirSync(folder).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
  return names.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => {
    const text = readFileSync(join(folder, `${name}.yaml`), 'utf8');
    const job = parse(text) as { title?: string; task: { type: string } };
    const values = JSON.stringify(job);
    const named = data.filter((path) => values.includes(JSON.stringify(path)));
    const files = Object.fromEntries(named.map((path) => [path, readFileSync(join(folder, path))]));
    return { name, title: job.title ?? name, task: job.task.type, text, files };
  });
}
