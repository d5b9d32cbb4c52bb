import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { describeError, InputError } from '../../errors.js';
import { closest, shown } from '../../input/wording.js';
import type { ShippedExample } from '../examples.js';
import { checkWritable, writeAtomically } from '../files.js';
import { say } from './status.js';
import { aligned } from './text.js';

interface ExampleOptions {
  out?: string;
  force?: boolean;
}

export function addExampleCommand(program: Command): void {
  program
    .command('example')
    .description('list the jobs that come with webheom, or write one out')
    .argument('[name]', 'the job to write, with any data files that it needs')
    .option('-o, --out <file>', 'where to write it, or - for standard output (default: NAME.yaml)')
    .option('--force', 'replace files that exist and differ')
    .action(async (name: string | undefined, options: ExampleOptions) => {
      const examples = (await import('../examples.js')).shippedExamples();
      if (name !== undefined) return writeOut(exampleNamed(name, examples), options);
      process.stdout.write(`${aligned(examples.map(({ name, task, title }) => [name, task, title]))}\n`);
      say('Write one out with: webheom example NAME');
    });
}

function exampleNamed(typed: string, examples: ShippedExample[]): ShippedExample {
  const wanted = typed.toLowerCase().replace(/\.yaml$/, '');
  const example = examples.find(({ name }) => name === wanted);
  if (example) return example;
  const guess = closest(
    wanted,
    examples.map(({ name }) => name),
  );
  const remedy = `${guess ? `Did you mean ${guess}? ` : ''}Run webheom example for the list`;
  throw new InputError('example', `there is none called ${shown(typed)}`, remedy);
}

async function writeOut({ name, text, files }: ShippedExample, { out = `${name}.yaml`, force }: ExampleOptions) {
  if (out === '-') {
    process.stdout.write(text);
    const needed = Object.keys(files).join(', ');
    if (needed) say(`The job also needs ${needed}. Give --out a file to have it written too.`);
    return;
  }
  await checkWritable(out, '--out');
  const data = Object.entries(files).map(([path, bytes]) => ({ path: join(dirname(out), path), bytes }));
  const writes = [...data, { path: out, bytes: Buffer.from(text) }];
  for (const { path, bytes } of force ? [] : writes.filter(({ path }) => existsSync(path))) {
    if ((await readFile(path).catch(() => undefined))?.equals(bytes)) continue;
    throw new InputError(path, 'it exists, and differs from the example', 'Choose another --out, or add --force');
  }
  for (const { path, bytes } of writes) {
    await mkdir(dirname(path), { recursive: true }).catch((error) => {
      throw new InputError(dirname(path), `cannot make this folder: ${describeError(error)}`, 'Choose another --out');
    });
    await writeAtomically(path, bytes);
  }
  say(`Wrote ${writes.map(({ path }) => path).join(', ')}. Run it with: webheom run ${out}`);
}
