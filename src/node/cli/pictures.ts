import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { TooLargeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import type { Contents } from '../files.js';
import { packaged } from '../package-folder.js';

export const PICTURE_FORMATS = ['.svg', '.pdf', '.png'];

const PER_INCH = { mm: 25.4, px: 96 };
/** Dots per inch of a sheet that is sized for a journal, and of one for a screen. */
const RESOLUTION = { mm: 600, px: 192 };
const MOST_PIXELS = 1e8;

/** An SVG document in the format that a file's name asks for. */
export async function pictureFor(path: string, svg: string, dotsPerInch?: number): Promise<Contents> {
  const format = extname(path).toLowerCase();
  if (format !== '.pdf' && format !== '.png') return svg;
  const [, across, millimetres, down] = / width="([\d.]+)(mm)?" height="([\d.]+)/.exec(svg) ?? [];
  const unit = millimetres ? 'mm' : 'px';
  const inches = { width: Number(across) / PER_INCH[unit], height: Number(down) / PER_INCH[unit] };
  const print: typeof import('../print.js') = createRequire(import.meta.url)(packaged('dist/print/index.cjs'));
  if (format === '.pdf') return print.toPdf(svg, inches);
  const finest = Math.floor(Math.sqrt(MOST_PIXELS / (inches.width * inches.height)));
  if (dotsPerInch && dotsPerInch > finest) {
    const problem = `${dotsPerInch} would pass the limit of ${grouped(MOST_PIXELS)} pixels`;
    throw new TooLargeError('--dpi', problem, `Take ${finest} at most, or fewer panels`);
  }
  return print.toPng(svg, inches, dotsPerInch ?? Math.min(finest, RESOLUTION[unit]));
}
