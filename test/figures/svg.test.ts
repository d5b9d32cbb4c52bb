import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bathFigures } from '../../src/output/bath-figures.js';
import { extentOf, rulerFor } from '../../src/output/svg/axis.js';
import { drawPanel } from '../../src/output/svg/panel.js';
import { drawSheet } from '../../src/output/svg/sheet.js';
import { LIGHT } from '../../src/output/svg/theme.js';
import { drudeBath, prepareWith, spinBoson } from '../support/jobs.js';

const AXIS = { label: 'time', unit: 'fs' };
const figureOf = (series, changes = {}) => ({
  id: 'f',
  title: 'F',
  x: AXIS,
  y: { label: 'y', unit: '' },
  series,
  ...changes,
});
const grid = (count, step) => Array.from({ length: count }, (_, k) => k * step);

/** The strokes of the first curve, read back into the axes' own values. */
function strokesOf(figure) {
  const { markup, frame } = drawPanel(figure, { width: 520, height: 380, theme: LIGHT });
  const [, path] = [...markup.matchAll(/<path d="([^"]+)" fill="none" stroke="#0072b2" stroke-width="1.6"/g)].at(-1);
  const valuesAt = ([x, y]) => [
    frame.x.valueAt((x - frame.left) / frame.width),
    frame.y.valueAt(1 - (y - frame.top) / frame.height),
  ];
  return path
    .split('M')
    .slice(1)
    .map((stroke) => stroke.split('L').map((point) => valuesAt(point.split(' ').map(Number))));
}

describe('a curve', () => {
  it('goes through its points, and breaks at a null', () => {
    const strokes = strokesOf(figureOf([{ label: 'a', x: [0, 1, 2, 3, 4], y: [1, 3, null, -2, 5] }]));
    const tidy = strokes.map((stroke) => stroke.map((point) => point.map((value) => Math.round(100 * value) / 100)));
    expect(tidy).toEqual([
      [
        [0, 1],
        [1, 3],
      ],
      [
        [3, -2],
        [4, 5],
      ],
    ]);
  });

  it('is cut off at a fixed range, and not joined across a pole', () => {
    const x = grid(300, 0.01);
    const strokes = strokesOf(figureOf([{ label: 'a', x, y: x.map(Math.tan) }], { y: { ...AXIS, range: [-5, 5] } }));
    expect(strokes).toHaveLength(2);
    expect(strokes[0].at(-1)).toEqual([expect.closeTo(Math.atan(5), 2), expect.closeTo(5, 3)]);
  });

  it('of 200,000 points is thinned, and keeps a spike of one point', () => {
    const x = grid(2e5, 1);
    const [stroke] = strokesOf(figureOf([{ label: 'a', x, y: x.map((k) => (k === 154_321 ? 9 : Math.sin(k))) }]));
    expect(stroke.length).toBeLessThan(4000);
    expect(Math.max(...stroke.map(([, y]) => y))).toBeCloseTo(9, 2);
  });
});

describe('an axis', () => {
  const labelled = (values, axis = AXIS) => {
    const { ticks, title } = rulerFor(axis, extentOf(values, axis.log), 4, 0);
    return `${ticks.map(({ label }) => label).join(' ')} | ${title}`;
  };

  it.each([
    [[-0.5, 1.01], AXIS, '−0.5 0 0.5 1.0 | time (fs)'],
    [[0, 4.1e-7], AXIS, '0 1 2 3 4 | time (10⁻⁷ fs)'],
    [[1, 2], AXIS, '1 2 | time (fs)'],
    [[0.5, 0.5 + 1e-15], AXIS, '0.46 0.48 0.50 0.52 0.54 | time (fs)'],
    [[0, 1e-8, 1], { ...AXIS, log: true }, '10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰ | time (fs)'],
    [[1, 30], { ...AXIS, log: true }, '1 2 5 10 20 | time (fs)'],
  ])('over %j has readable ticks', (values, axis, expected) => expect(labelled(values, axis)).toBe(expected));
});

describe('a sheet', () => {
  it('names only a spread of very many curves, and says so', () => {
    const svg = drawSheet([figureOf(grid(100, 1).map((k) => ({ label: `site ${k + 1}`, x: [0, 1], y: [0, k] })))]);
    expect(svg).toMatch(/site 1<.*site 100<.*\(8 of 100 named\)/);
  });

  it('wraps a long heading', () => {
    const svg = drawSheet([figureOf([])], `${'word '.repeat(20)}end`);
    expect(
      svg
        .match(/font-size="16">[^<]*/g)
        .join('')
        .match(/word|end/g),
    ).toHaveLength(21);
  });

  it('is well formed for any numbers and any text', () => {
    const words = fc.string({ unit: fc.constantFrom(...'<>&"\'/a_τ⁻¹ \0\x1b\uffff', '\ud800', '<script>') });
    const number = fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 }));
    const axis = fc.record({
      label: words,
      unit: words,
      log: fc.boolean(),
      range: fc.option(fc.tuple(number, number), { nil: undefined }),
    });
    const series = fc
      .tuple(words, fc.constantFrom('line', 'points', 'bars'), fc.array(fc.tuple(number, fc.option(number), number)))
      .map(([label, style, rows]) => ({
        label,
        style,
        ...Object.fromEntries(['x', 'y', 'error'].map((key, k) => [key, rows.map((row) => row[k])])),
      }));
    const markers = fc.array(fc.record({ x: number, label: words }));
    const figure = fc.record({
      id: words,
      title: words,
      x: axis,
      y: axis,
      series: fc.array(series, { maxLength: 3 }),
      markers,
    });
    const tags = /<\/?(svg|g|title|desc|rect|path|text|tspan)( [\w-]+="[^"<]*")*\/?>/g;
    const property = fc.property(figure, words, (figure, heading) => {
      const svg = drawSheet([figure], heading);
      expect(svg).not.toMatch(/NaN|Infinity|undefined|&(?!amp;|lt;|gt;|quot;)|[^\P{Cc}\n]|\p{Cs}|\uffff/u);
      expect(svg.replace(tags, '')).not.toMatch(/[<>]/);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('the figures of a bath', () => {
  const figuresOf = async (changes) => bathFigures(await prepareWith(spinBoson(changes), undefined));

  it("are in the job's units: J peaks at λ, and the expansion is λ(2kT − iγ) exp(−γt)", async () => {
    const baths = [drudeBath('sites', 35, 100, { method: 'high-temperature' })];
    const [density, correlation] = await figuresOf({ units: { energy: 'cm-1', time: 'fs' }, temperature: 300, baths });
    const { x, y } = density.series[0];
    expect([x[y.indexOf(Math.max(...y))], Math.max(...y)]).toEqual([expect.closeTo(100, 6), expect.closeTo(35, 6)]);
    const [, expanded, imaginary] = correlation.series;
    const decay = (time) => Math.exp((-100 * time) / 5308.837458876);
    expect(expanded.y[9]).toBeCloseTo(35 * 2 * 0.6950348 * 300 * decay(expanded.x[9]), 5);
    expect(imaginary.y[99]).toBeCloseTo(-3500 * decay(imaginary.x[99]), 4);
  });

  it('reach the top of a narrow peak', async () => {
    const spectral_density = { type: 'brownian', reorganization: 1, frequency: 3, damping: 1e-3 };
    const [density] = await figuresOf({ baths: [{ coupling: 'sites', spectral_density }] });
    expect(Math.max(...density.series[0].y)).toBeCloseTo(6000, 0);
  });
});
