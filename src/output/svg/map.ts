// A map is resampled on the frame's pixels, so the size of its drawing does not grow with that of its data.
import { bisectCenter, bisectRight, range } from 'd3-array';
import { contours } from 'd3-contour';
import type { ColourMap } from '../view.js';
import type { Ruler } from './axis.js';
import { bitmapUrl } from './bitmap.js';
import { type ColourScale, drawBitmap } from './colour-scale.js';
import { drawCurve, type Frame } from './curves.js';
import { element, pixels } from './markup.js';
import { gradient, type Theme } from './theme.js';

const BITMAP_PER_PIXEL = 2;
/** Pixels between the samples that contours are traced through. */
const CONTOUR_STEP = 2.5;

/** The ends of a map along one axis. A cell reaches halfway to its neighbour; at the rim, only around a whole number. */
export function spanOf(map: ColourMap, along: 'x' | 'y'): number[] {
  const grid = map[along];
  const counts = map.style !== 'contours' && grid.every((value, k) => value === Math.round(grid[0]) + k);
  return grid.length === 0 ? [] : [grid[0] - (counts ? 0.5 : 0), grid[grid.length - 1] + (counts ? 0.5 : 0)];
}

/** The first and last index of the cells under each of `count` pixels; none beyond the map. */
function cellsUnder(map: ColourMap, along: 'x' | 'y', ruler: Ruler, count: number): [number, number][] {
  const [from, to] = spanOf(map, along);
  return range(count).map((pixel) => {
    const [start, middle, end] = [0, 0.5, 1].map((share) => ruler.valueAt((pixel + share) / count));
    if (!(middle >= from && middle <= to) && from !== to) return [0, -1];
    const [first, last] = [start, end].map((edge) => bisectRight(map[along], edge));
    const nearest = bisectCenter(map[along], middle);
    return last > first ? [first, last - 1] : [nearest, nearest];
  });
}

/** Where several cells share a pixel the largest shows, so that a single bright site is not lost. */
function drawCells(map: ColourMap, { colours, bandOf }: ColourScale, frame: Frame, theme: Theme): string {
  const [width, height] = [frame.width, frame.height].map((side) => Math.max(1, Math.round(BITMAP_PER_PIXEL * side)));
  const columns = cellsUnder(map, 'x', frame.x, width);
  const rows = cellsUnder(map, 'y', frame.y, height).reverse();
  const indices = new Uint8Array(width * height);
  columns.forEach(([firstX, lastX], column) => {
    rows.forEach(([firstY, lastY], row) => {
      let largest: number | null = null;
      for (let i = firstX; i <= lastX; i++) {
        for (let j = firstY; j <= lastY; j++) {
          const value = map.values[i][j];
          if (value !== null && Math.abs(value) >= Math.abs(largest ?? 0)) largest = value;
        }
      }
      indices[row * width + column] = largest === null ? colours.length : bandOf(largest);
    });
  });
  const blank = gradient([theme.grid, theme.grid])(0);
  return drawBitmap(bitmapUrl(indices, width, [...colours, blank]), frame);
}

/** For each of `count` even steps along an axis, the grid point below it and the share of the next one. */
function stencils(grid: number[], ruler: Ruler, count: number) {
  const slack = 1e-9 * (grid[grid.length - 1] - grid[0]);
  return range(count).map((k) => {
    const at = ruler.valueAt(k / (count - 1));
    const below = Math.max(0, Math.min(grid.length - 2, bisectRight(grid, at) - 1));
    const isOnGrid = at >= grid[0] - slack && at <= grid[grid.length - 1] + slack;
    return { below, share: isOnGrid ? (at - grid[below]) / (grid[below + 1] - grid[below]) : Number.NaN };
  });
}

/** Bands are painted over one another, from the one at zero (or the lowest) outwards. */
function drawContours(map: ColourMap, { ruler, colours, bandOf }: ColourScale, frame: Frame, theme: Theme): string {
  const [width, height] = [frame.width, frame.height].map((side) => Math.max(2, Math.round(side / CONTOUR_STEP)));
  const columns = stencils(map.x, frame.x, width);
  const places = stencils(map.y, frame.y, height).flatMap(({ below: j, share: v }) =>
    columns.map(({ below: i, share: u }) => {
      const along = (line: (number | null)[]) => (1 - v) * (line[j] ?? Number.NaN) + v * (line[j + 1] ?? Number.NaN);
      return ruler.place((1 - u) * along(map.values[i]) + u * along(map.values[i + 1]));
    }),
  );
  // d3 puts sample k at k + 1/2, and closes its rings half a step outside the samples.
  const shareOf = (at: number, count: number) => Math.max(0, Math.min(1, (at - 0.5) / (count - 1)));
  const written = ([x, y]: number[]) =>
    [frame.left + frame.width * shareOf(x, width), frame.top + frame.height * (1 - shareOf(y, height))]
      .map((pixel) => Math.round(10 * pixel) / 10)
      .join(' ');
  const tracer = contours().size([width, height]);
  const ground = map.diverging ? bandOf(0) : 0;
  const negated = places.map((place) => -place);
  const outwards = [...range(ground + 1, colours.length), ...range(ground - 1, -1, -1)];
  const line = { stroke: theme.ink, 'stroke-opacity': 0.45, 'stroke-width': 0.4, 'fill-rule': 'evenodd' };
  const bands = outwards.map((band) => {
    const { coordinates } =
      band > ground
        ? tracer.contour(places, band / colours.length)
        : tracer.contour(negated, -(band + 1) / colours.length);
    const d = coordinates.flat().map((ring) => `M${ring.map(written).join(' ')}Z`);
    return d.length > 0 ? element('path', { d: d.join(''), fill: colours[band], ...line }) : '';
  });
  return bands.join('');
}

export function drawMap(map: ColourMap, scale: ColourScale, frame: Frame, theme: Theme): string {
  if (map.x.length === 0 || map.y.length === 0) return '';
  const isSmooth = map.style === 'contours' && map.x.length > 1 && map.y.length > 1;
  const ends = [frame.x.valueAt(0), frame.x.valueAt(1)];
  const { left, top, width, height } = frame;
  return [
    (isSmooth ? drawContours : drawCells)(map, scale, frame, theme),
    map.diagonal ? drawCurve({ label: '', x: ends, y: ends, style: 'dashed' }, frame, theme.faint, 0.5) : '',
    element('path', { d: `M${left} ${top}H${pixels(left + width)}v${height}`, stroke: theme.faint, fill: 'none' }),
  ].join('');
}
