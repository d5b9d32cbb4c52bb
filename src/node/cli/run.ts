import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { environmentOf } from '../../library/environment.js';
import type { Environment } from '../../run/options.js';
import { StoppedError } from '../../run/result.js';
import { nodePlatform } from '../platform.js';
import { runResumably } from '../resumable.js';
import { addEngineOptions, type EngineOptions } from './engine-options.js';
import { withJobFile } from './job-file.js';
import {
  addOutputOptions,
  checkedOutputs,
  checkNotOverwritten,
  deliver,
  type Outputs,
  removeHalfWritten,
  writeResult,
} from './outputs.js';
import { ProgressBar } from './progress-bar.js';
import { stopSignal } from './signals.js';
import { say } from './status.js';

interface Options extends EngineOptions, Partial<Outputs> {
  quiet?: boolean;
  checkpoint?: string;
  shard?: string;
}

const EPILOGUE = `
Without --out, the result goes to JOB.result.json, or to standard output when that is not a terminal.

Example:
  webheom run fmo.yaml --out fmo.npz --plot fmo.svg`;

export function addRunCommand(program: Command): void {
  const command = program.command('run').description('run a job').argument('<job>', 'a YAML or JSON file');
  addEngineOptions(addOutputOptions(command))
    .option('--checkpoint <file>', 'save the run as it goes, and resume from this file if it exists')
    .option('--shard <i/n>', 'run only this share of a sweep or ensemble, for merge to join')
    .option('-q, --quiet', 'print only warnings and errors')
    .addHelpText('after', EPILOGUE)
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const outputs = await checkedOutputs(options, path);
  const shard = options.shard === undefined ? undefined : await checkedShard(options.shard, outputs);
  if (options.checkpoint !== undefined) {
    checkNotOverwritten(options.checkpoint, outputs);
    await removeHalfWritten(outputs);
  }
  await withJobFile(path, async (file) => {
    const bar = new ProgressBar(process.stderr);
    const signal = stopSignal();
    const environment = environmentOf(nodePlatform(), {
      backend: options.backend,
      threads: options.threads,
      signal,
      onProgress: options.quiet ? undefined : (progress) => bar.update(progress),
      async readFile(name) {
        checkNotOverwritten(file.pathOf(name), outputs);
        return file.readFile(name);
      },
    });
    const tell = (message: string) => {
      bar.clear();
      say(message);
    };
    try {
      const running = runResumably(file.input, { ...environment, shard }, options.checkpoint, tell);
      await deliver(await running.finally(() => bar.clear()), outputs, options);
    } catch (error) {
      if (!(error instanceof StoppedError)) throw error;
      await keepPartial(error, outputs);
      process.exitCode = signal.reason;
    }
  });
}

async function checkedShard(text: string, { out, plot }: Outputs): Promise<Environment['shard']> {
  const other = plot ?? out.find((name) => !/^-$|\.json$/i.test(name));
  if (other) {
    throw new InputError(
      '--shard',
      `a shard cannot be written as ${other}`,
      'Write it as .json; merge takes any format',
    );
  }
  return (await import('../../run/ensemble/shards.js')).parseShard(text);
}

/** What was computed goes beside --out and never into it, where it would pass for the finished result. */
async function keepPartial({ partial }: StoppedError, { out }: Outputs): Promise<void> {
  const path = out.find((name) => extname(name))?.replace(/\.\w+$/, '.partial$&');
  if (partial && path) await writeResult(partial, path);
  say(partial && path ? `Stopped. What had been computed is in ${path}.` : 'Stopped.');
}
