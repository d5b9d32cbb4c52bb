import { basename, extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { printable, shown } from '../../input/wording.js';
import { viewOf } from '../../library/catalogue.js';
import { readResult } from '../../library/saved-result.js';
import { type Choice, chosenFigures, curvesOf, labelOf, panelName } from '../../output/choice.js';
import { figuresOf } from '../../output/figures.js';
import { drawSheet } from '../../output/svg/sheet.js';
import type { Figure } from '../../output/view.js';
import { readLimited } from '../files.js';
import { checkFormat, checkNotOverwritten, STANDARD_STREAM, write } from './outputs.js';
import { PICTURE_FORMATS, pictureFor } from './pictures.js';
import { say } from './status.js';

interface Options extends Choice {
  out?: string[];
  list?: boolean;
  width?: string;
  columns?: string;
  dpi?: string;
  titles: boolean;
}

/** In millimetres. Most journals of physics and chemistry have columns within 3 mm of these. */
const WIDTHS: Record<string, number> = { single: 85, double: 175 };
const MILLIMETRES: Record<string, number> = { mm: 1, cm: 10, in: 25.4, pt: 25.4 / 72 };
const NARROWEST_PANEL = 55;
const WIDEST_SHEET = 1000;

const EPILOGUE = `
A setting is for the first panel and all that show the same quantity. PANEL=… names one, as in --y-range 2=0:1.

Examples:
  webheom plot fmo.npz --list
  webheom plot fmo.npz --panels populations --curves 1-3 --x-range 0:500 --width single --out fmo.pdf`;

export function addPlotCommand(program: Command): void {
  const collect = (value: string, earlier: string[] = []) => [...earlier, value];
  program
    .command('plot')
    .description('draw a saved result')
    .argument('<result>', 'a .json or .npz result, or - for standard input')
    .option('-o, --out <file>', '.svg, .pdf, .png, or - for SVG on standard output; can be repeated', collect)
    .option('--list', 'list the panels and their curves, and draw nothing')
    .option('--panels <list>', 'the panels to draw, by number or name, such as 1,3-4', collect)
    .option('--curves <list>', 'the curves to draw, by number or label', collect)
    .option('--x-range <from:to>', 'the horizontal range; either end may be left out', collect)
    .option('--y-range <from:to>', 'the vertical range', collect)
    .option('--colour-range <from:to>', "the range of a map's colours", collect)
    .option('--x-scale <scale>', 'log or linear', collect)
    .option('--y-scale <scale>', 'log or linear', collect)
    .option('--width <width>', "a journal's column: single (85mm), double (175mm), or a length in mm, cm, in or pt")
    .option('--columns <n>', 'panels side by side')
    .option('--no-titles', 'leave the titles to the caption')
    .option('--dpi <n>', 'dots per inch of a PNG')
    .addHelpText('after', EPILOGUE)
    .action(plot);
}

function wholeNumber(text: string | undefined, option: string, least: number, most: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(option, `received ${shown(text)}`, `Give a whole number from ${least} to ${most}`);
}

function millimetresOf(text: string | undefined, columns = 1): number | undefined {
  if (text === undefined) return undefined;
  const [, length, unit] = /^([\d.]+) ?(mm|cm|in|pt)$/.exec(text) ?? [];
  const width = Object.hasOwn(WIDTHS, text) ? WIDTHS[text] : Number(length) * MILLIMETRES[unit];
  if (width >= columns * NARROWEST_PANEL && width <= WIDEST_SHEET) return width;
  const range = `from ${NARROWEST_PANEL}mm for each column to ${WIDEST_SHEET}mm`;
  throw new InputError(
    '--width',
    `received ${shown(text)}`,
    `Give single, double, or a length in mm, cm, in or pt, ${range}`,
  );
}

function listOf(figures: Figure[]): string {
  const lines = figures.flatMap((figure, panel) => [
    `${panel + 1}  ${panelName(figure)}: ${figure.title}`,
    ...curvesOf(figure).map((curve, k) => `     ${k + 1}  ${labelOf(curve)}`),
  ]);
  return `${printable(lines.join('\n'))}\n`;
}

async function plot(path: string, options: Options): Promise<void> {
  const isPiped = path === STANDARD_STREAM;
  const fallback = process.stdout.isTTY ? `${isPiped ? 'result' : basename(path, extname(path))}.svg` : STANDARD_STREAM;
  const out = options.list ? [] : (options.out ?? [fallback]);
  for (const target of out) if (target !== STANDARD_STREAM) await checkFormat(target, '--out', PICTURE_FORMATS);
  checkNotOverwritten(path, { out });
  const columns = wholeNumber(options.columns, '--columns', 1, 12);
  const layout = { columns, width: millimetresOf(options.width, columns), titles: options.titles };
  const dotsPerInch = wholeNumber(options.dpi, '--dpi', 30, 2400);

  const name = isPiped ? 'standard input' : path;
  const result = await readResult(isPiped ? await buffer(process.stdin) : await readLimited(path), name);
  if ('shard' in result)
    throw new InputError(name, 'one shard has no figures', 'Join the shards with webheom merge first');
  const figures = await figuresOf(result, await viewOf(result));
  if (options.list) return write(STANDARD_STREAM, listOf(figures));
  const svg = drawSheet(chosenFigures(figures, options), result.job.title, layout);
  for (const target of out) await write(target, await pictureFor(target, svg, dotsPerInch));
  if (!options.out && fallback !== STANDARD_STREAM) say(`The figures are in ${fallback}.`);
  if (result.run.converged === false) say('warning: this result did not converge.');
}
