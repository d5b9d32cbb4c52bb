/** A last interval shorter than this share of a step is rounding, and joins the one before. */
const SLIVER = 1e-7;

export function gridPoints(end: number, step: number): number {
  return end === 0 ? 1 : Math.max(1, Math.ceil(end / step - SLIVER)) + 1;
}

/** 0, step, …, end. The last interval is shorter when `end` is no multiple of `step`. */
export function timeGrid(end: number, step: number): number[] {
  const points = gridPoints(end, step);
  // Fifteen digits turn 3 × 0.1 into 0.3.
  return Array.from({ length: points }, (_, k) => (k === points - 1 ? end : Number((k * step).toPrecision(15))));
}
