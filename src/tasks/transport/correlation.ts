import type { Complex } from '../../math/complex.js';
import { TERMS } from '../../math/panel.js';
import { type Panels, panelsThrough, valueAt } from '../../math/panel-row.js';

export interface ComplexSeries {
  re: number[];
  im: number[];
}

/** A complex correlation function that is known at every time up to `end`. Plain data. */
export interface Correlation {
  end: number;
  /** C, Ċ and C̈, each at 0 and then at `nodeTimes`. */
  samples: ComplexSeries[];
}

/** The panels, of elements (re, im), of C or of one of its derivatives. */
export function panelsOf({ end, samples }: Correlation, derivative = 0): Panels {
  const { re, im } = samples[derivative];
  return panelsThrough(
    re.slice(1).map((value, k) => Float64Array.of(value, im[k + 1])),
    end,
  );
}

export function panelCount({ samples }: Correlation): number {
  return Math.floor((samples[0].re.length - 1) / TERMS);
}

/** The part on the first `count` panels, each of this `width`. */
export function firstPanels(samples: ComplexSeries[], count: number, width: number): Correlation {
  const length = count * TERMS + 1;
  return {
    end: count * width,
    samples: samples.map(({ re, im }) => ({ re: re.slice(0, length), im: im.slice(0, length) })),
  };
}

export function seriesOf(values: Complex[]): ComplexSeries {
  return { re: values.map(({ re }) => re), im: values.map(({ im }) => im) };
}

export function valuesAt(correlation: Correlation, times: number[]): ComplexSeries {
  const panels = panelsOf(correlation);
  const [{ re, im }] = correlation.samples;
  const values = times.map((time) => (time === 0 ? [re[0], im[0]] : valueAt(panels, time)));
  return { re: values.map((value) => value[0]), im: values.map((value) => value[1]) };
}
