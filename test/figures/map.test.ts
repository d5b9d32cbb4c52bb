import { range } from 'd3-array';
import { unzlibSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { drawPanel } from '../../src/output/svg/panel.js';
import { LIGHT } from '../../src/output/svg/theme.js';

const axis = (label) => ({ label, unit: '' });
function drawn(x, y, valueAt, changes = {}) {
  const map = { x, y, values: x.map((a) => y.map((b) => valueAt(a, b))), scale: axis('z'), ...changes };
  const figure = { id: 'm', title: 'M', x: axis('x'), y: axis('y'), series: [], map };
  return drawPanel(figure, { width: 520, height: 380, theme: LIGHT });
}

/** The band of colour that the first picture in a panel has at (x, y). */
function bandsOf({ markup, frame }) {
  const file = Buffer.from(/base64,([^"]+)/.exec(markup)[1], 'base64');
  const [width, height, start] = [file.readUInt32BE(16), file.readUInt32BE(20), file.indexOf('IDAT') + 4];
  const rows = unzlibSync(file.subarray(start, start + file.readUInt32BE(start - 8)));
  for (let k = width + 1; k < rows.length; k++) rows[k] += rows[k - width - 1];
  return (x, y) =>
    rows[Math.floor(height * (1 - frame.y.place(y))) * (width + 1) + 1 + Math.floor(width * frame.x.place(x))];
}

describe('a map', () => {
  it('gives each cell the colour of its value, and a null none', () => {
    const bandAt = bandsOf(drawn([1, 2, 3], [1, 2], (x, y) => (x === 3 && y === 1 ? null : x - 1 + 2 * (y - 1))));
    expect([bandAt(0.6, 0.6), bandAt(1.4, 1.6), bandAt(3.4, 2.4), bandAt(3, 1)]).toEqual([0, 63, 126, 127]);
  });

  it('of 200 times and 1000 sites is small, and keeps one bright site', () => {
    const spreading = (t, n) => (n === 123 ? 1 : 0.5 * Math.exp(-((n - 500) ** 2) / (1 + 20 * t)));
    const panel = drawn(range(0, 2000, 10), range(1, 1001), spreading);
    expect(panel.markup.length).toBeLessThan(60_000);
    expect(bandsOf(panel)(1000, 123)).toBe(126);
  });

  it('that diverges leaves zero blank, in a range that is not symmetric', () => {
    const scale = { ...axis('z'), range: [-1, 5] };
    const { markup } = drawn([1, 2], [1, 2], () => 0, { style: 'contours', diverging: true, scale });
    expect(markup).not.toMatch(/fill="rgb/);
  });

  it('has its contours where the function has their values', () => {
    const grid = range(-4, 4.01, 0.05);
    const peaks = (x, y) => Math.exp(-((x - 2) ** 2) - y ** 2) - Math.exp(-((x + 2) ** 2) - (y - 1) ** 2);
    const { markup, frame } = drawn(grid, grid, peaks, { style: 'contours', diverging: true, diagonal: true });
    expect(frame.width).toBe(frame.height);
    const paths = [...markup.matchAll(/<path d="M([^"]+)Z" fill="rgb/g)].map(([, d]) => d.split(' ').map(Number));
    expect(paths).toHaveLength(20);
    paths.forEach((path, k) => {
      const level = ((k < 10 ? 1 : -1) * (2 * (k % 10) + 1)) / 21;
      for (let at = 0; at < path.length; at += 2) {
        const x = frame.x.valueAt((path[at] - frame.left) / frame.width);
        const y = frame.y.valueAt(1 - (path[at + 1] - frame.top) / frame.height);
        expect(Math.abs(peaks(x, y) - level)).toBeLessThan(0.01);
      }
    });
  });
});
