// SVG as PNG or PDF. This file is bundled apart from the command line, with its fonts beside it, and loaded on demand.
import { readFileSync } from 'node:fs';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import PdfDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';
import { withResolution } from '../output/svg/bitmap.js';
import { packaged } from './package-folder.js';

/** It is as narrow as Helvetica, and has Greek letters and mathematical signs. */
const FACES = ['DejaVuSansCondensed.ttf', 'DejaVuSansCondensed-Bold.ttf'];
const POINTS_PER_INCH = 72;

const asset = (name: string) => readFileSync(packaged(`dist/print/${name}`));

let started: Promise<void> | undefined;

/** Sizes are in inches. */
export async function toPng(svg: string, { width }: { width: number }, dotsPerInch: number): Promise<Uint8Array> {
  started ??= initWasm(asset('resvg.wasm'));
  await started;
  const fitTo = { mode: 'width', value: Math.round(width * dotsPerInch) } as const;
  return withResolution(
    new Resvg(svg, { fitTo, font: { fontBuffers: FACES.map(asset) } }).render().asPng(),
    dotsPerInch,
  );
}

/** Curves stay vectors, and text stays text, in embedded fonts. */
export function toPdf(svg: string, inches: { width: number; height: number }): Promise<Uint8Array> {
  const [width, height] = [inches.width, inches.height].map((side) => side * POINTS_PER_INCH);
  const document = new PdfDocument({
    size: [width, height],
    font: '',
    info: { Creator: 'webheom' },
  });
  for (const face of FACES) document.registerFont(face, asset(face));
  // Without a size of its own the drawing fills the page. The converter knows no numbers for bold.
  const fitted = svg.replace(/ width="[^"]*" height="[^"]*"/, '').replaceAll('font-weight="600"', 'font-weight="bold"');
  drawSvg(document, fitted, 0, 0, {
    width,
    height,
    assumePt: true,
    fontCallback: (_family, bold) => FACES[Number(bold)],
  });
  const pieces: Uint8Array[] = [];
  return new Promise((done, fail) => {
    document.on('data', (piece) => pieces.push(piece));
    document.on('end', () => done(Buffer.concat(pieces)));
    document.on('error', fail);
    document.end();
  });
}
