import { zlibSync } from 'fflate';
import { crc32 } from '../../math/crc32.js';

const SIGNATURE = [137, 80, 78, 71, 13, 10, 26, 10];
/** Eight bits for each pixel, which index a palette. */
const PIXEL_FORMAT = [8, 3, 0, 0, 0];
/** Each row is stored as its difference from the row above, which is mostly zero. */
const FILTER_UP = 2;

const bigEndian = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, data: Iterable<number>): number[] {
  const body = Uint8Array.from([...Array.from(type, (letter) => letter.charCodeAt(0)), ...data]);
  return [...bigEndian(body.length - type.length), ...body, ...bigEndian(crc32(body))];
}

/** A PNG picture as a data URL. `indices` run along rows from the top, and `palette` holds `rgb(r, g, b)` colours. */
export function bitmapUrl(indices: Uint8Array, width: number, palette: string[]): string {
  const height = indices.length / width;
  const rows = new Uint8Array((width + 1) * height).fill(FILTER_UP);
  indices.forEach((index, k) => {
    rows[k + 1 + Math.floor(k / width)] = index - (k < width ? 0 : indices[k - width]);
  });
  const channels = palette.flatMap((colour) => colour.match(/\d+/g)?.map(Number) ?? []);
  const file = [
    ...SIGNATURE,
    ...chunk('IHDR', [...bigEndian(width), ...bigEndian(height), ...PIXEL_FORMAT]),
    ...chunk('PLTE', channels),
    ...chunk('IDAT', zlibSync(rows)),
    ...chunk('IEND', []),
  ];
  return `data:image/png;base64,${btoa(file.map((byte) => String.fromCharCode(byte)).join(''))}`;
}

const AFTER_HEADER = 33;
const INCHES_PER_METRE = 1 / 0.0254;

/** A PNG file with its resolution stated, so that it is placed at the size it was drawn for. */
export function withResolution(png: Uint8Array, dotsPerInch: number): Uint8Array {
  const perMetre = bigEndian(Math.round(dotsPerInch * INCHES_PER_METRE));
  const start = [...png.subarray(0, AFTER_HEADER), ...chunk('pHYs', [...perMetre, ...perMetre, 1])];
  const file = new Uint8Array(start.length + png.length - AFTER_HEADER);
  file.set(start);
  file.set(png.subarray(AFTER_HEADER), start.length);
  return file;
}
