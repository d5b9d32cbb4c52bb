import { fstatSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, extname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, RunError } from '../../errors.js';
import { alternatives, shown } from '../../input/wording.js';
import { viewOf } from '../../library/catalogue.js';
import { jsonPieces } from '../../output/json.js';
import type { EnsembleResult } from '../../run/ensemble/result.js';
import type { Result } from '../../run/result.js';
import { blocksOf, type Contents, checkWritable, reasonOf, removeScratchFiles, writeAtomically } from '../files.js';
import { PICTURE_FORMATS, pictureFor } from './pictures.js';
import { exitStatusOf, STATUS, say } from './status.js';
import { summaryOf } from './summary.js';

type AnyResult = Result | EnsembleResult;

export const STANDARD_STREAM = '-';

const FORMATS: Record<string, (result: AnyResult) => Promise<Contents>> = {
  '.json': async (result) => jsonPieces(result),
  '.npz': async (result) => (await import('../../output/npz.js')).toNpz(result),
  '.csv': async (result) => (await import('../../output/csv.js')).csvLines(result, await viewOf(result)),
};

export const RESULT_FORMATS = Object.keys(FORMATS);

/** Where a result goes. */
export interface Outputs {
  out: string[];
  plot?: string;
}

export function addOutputOptions(command: Command): Command {
  const collect = (path: string, earlier: string[] = []) => [...earlier, path];
  return command
    .option(
      '-o, --out <file>',
      'write the result: .json, .npz, .csv, or - for standard output; can be repeated',
      collect,
    )
    .option('--plot <file>', 'draw the figures: .svg, .pdf or .png');
}

/** The outputs asked for, known to be writable. Without --out the result is piped on, or else saved under `source`'s name. */
export async function checkedOutputs(options: Partial<Outputs>, source: string): Promise<Outputs> {
  const fallback = process.stdout.isTTY ? `${basename(source, extname(source))}.result.json` : STANDARD_STREAM;
  const outputs = { out: options.out ?? [fallback], plot: options.plot };
  for (const [option, path] of filesOf(outputs)) {
    await checkFormat(path, option, option === '--plot' ? PICTURE_FORMATS : RESULT_FORMATS);
  }
  checkNotOverwritten(source, outputs);
  return outputs;
}

/** Refuses a file that cannot be written, or whose name has none of these endings. */
export async function checkFormat(path: string, option: string, extensions: string[]): Promise<void> {
  await checkWritable(path, option);
  if (extensions.includes(extname(path).toLowerCase())) return;
  throw new InputError(
    option,
    `${shown(basename(path))} names no known format`,
    `End it in ${alternatives(extensions)}`,
  );
}

function filesOf({ out, plot }: Outputs): [option: string, path: string][] {
  const files = out.filter((path) => path !== STANDARD_STREAM).map((path): [string, string] => ['--out', path]);
  return plot === undefined ? files : [...files, ['--plot', plot]];
}

/** Clears away what a run of the same command left if it was killed as it wrote. */
export async function removeHalfWritten(outputs: Outputs): Promise<void> {
  for (const [, path] of filesOf(outputs)) await removeScratchFiles(path);
}

/** Refuses to go on when an output would replace `input`. */
export function checkNotOverwritten(input: string, outputs: Outputs): void {
  const clash = filesOf(outputs).find(([, path]) => canonical(path) === canonical(input));
  if (clash) throw new InputError(clash[0], `${clash[1]} is also an input, and would be lost`, 'Choose another name');
}

function canonical(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Writes the result wherever it can, prints its summary and sets the exit status. */
export async function deliver(result: AnyResult, outputs: Outputs, { quiet = false } = {}): Promise<void> {
  let status: number = result.run.converged === false ? STATUS.notConverged : STATUS.done;
  const written: string[] = [];
  const faults: unknown[] = [];
  const attempt = (work: Promise<unknown>) => work.catch((error) => faults.push(error));
  for (const path of outputs.out) await attempt(writeResult(result, path).then(() => written.push(path)));
  const rescued = written.length === 0 ? await rescue(result).catch(() => undefined) : undefined;
  const { plot } = outputs;
  if (plot !== undefined) await attempt(writePlot(result, plot).then(() => written.push(plot)));
  const files = written.filter((path) => path !== STANDARD_STREAM);
  if (!quiet) await attempt(summaryOf(result, files).then(say));
  for (const warning of result.warnings) say(`warning: ${warning}`);
  if (status === STATUS.notConverged) say('not converged: this is the best result that was reached.');
  for (const fault of faults) status = exitStatusOf(fault);
  if (rescued) say(`The result is in ${rescued} instead.`);
  process.exitCode = status;
}

/** A run may have taken days, so its result is not given up with the disk that it was meant for. */
async function rescue(result: AnyResult): Promise<string> {
  const path = join(tmpdir(), `webheom-${Date.now()}-${process.pid}.json`);
  await writeResult(result, path);
  return path;
}

export async function writeResult(result: AnyResult, path: string): Promise<void> {
  await write(path, await FORMATS[path === STANDARD_STREAM ? '.json' : extname(path).toLowerCase()](result));
}

/** To a file, or to standard output. */
export async function write(path: string, contents: Contents): Promise<void> {
  if (path !== STANDARD_STREAM) return writeAtomically(path, contents);
  try {
    for (const block of blocksOf(contents)) await writeOut(block);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    // A reader that has seen enough, such as `head`, closes the pipe.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
    throw new RunError(`Cannot write to standard output: ${reasonOf(error)}. What was written there is incomplete.`);
  }
}

/** Node's stream drops the rest of a block that a file takes only in part, so a file is written directly. */
async function writeOut(block: string | Uint8Array): Promise<void> {
  const { stdout } = process;
  if (fstatSync(stdout.fd).isFile()) return writeFileSync(stdout.fd, block);
  await new Promise<void>((done, fail) => stdout.write(block, (error) => (error ? fail(error) : done())));
}

/** All of a result's figures, as SVG. */
export async function sheetOf(result: AnyResult): Promise<string> {
  const { figuresOf } = await import('../../output/figures.js');
  const { drawSheet } = await import('../../output/svg/sheet.js');
  const { chosenFigures } = await import('../../output/choice.js');
  return drawSheet(chosenFigures(await figuresOf(result, await viewOf(result))), result.job.title);
}

export async function writePlot(result: AnyResult, path: string): Promise<void> {
  await writeAtomically(path, await pictureFor(path, await sheetOf(result)));
}
