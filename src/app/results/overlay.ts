import { differences } from '../../job/paths.js';
import type { Job } from '../../job/schema/job.js';
import type { Figure, LineStyle, Series } from '../../output/view.js';

export const RUN_STYLES: LineStyle[] = ['line', 'dashed', 'dotted', 'dash-dotted'];
const MOST_DIFFERENCES = 2;

interface Layer {
  label: string;
  figures: Figure[];
}

/** What tells a job from the others, such as `redfield` or `temperature 77`. */
export function distinction(job: Job, others: Job[]): string {
  const words = others.flatMap((other) =>
    differences(other, job).flatMap(([key, value]) => {
      if (key === 'task.type') return value === 'dynamics' ? 'HEOM' : String(value);
      if (key === 'hierarchy' && job.hierarchy?.depth !== undefined) return `depth ${job.hierarchy.depth}`;
      const followsFromTask = key.startsWith('task.') && other.task.type !== job.task.type;
      if (
        followsFromTask ||
        /^(title|notes|time\.|\$schema)|\.expansion\.exponents/.test(key) ||
        value === undefined ||
        typeof value === 'object'
      )
        return [];
      return `${/[^.]*[a-z][^.]*(\.\d+)*$/.exec(key)?.[0]} ${value}`;
    }),
  );
  return [...new Set(words)].slice(0, MOST_DIFFERENCES).join(', ');
}

function sharesAxes(a: Figure, b: Figure): boolean {
  return a.id === b.id && !a.map && a.x.unit === b.x.unit && a.y.unit === b.y.unit;
}

/** A bath's exact curves, without the points of its expansion. */
const curveData = ({ series }: Figure) => JSON.stringify(series.flatMap(({ x, y, label }) => (label ? [x, y] : [])));

/** Colour says which curve and line style which run, where the figure leaves the styles free; else each has a label. */
function merged(parts: { figure: Figure; label: string; style: LineStyle }[]): Pick<Figure, 'series' | 'keys'> {
  const curves = parts.flatMap(({ figure, label: run, style }) =>
    figure.series.map((curve, index) => ({ curve, run, style, hue: `${run} ${curve.colour ?? index}` })),
  );
  const labels = [...new Set(curves.map(({ curve }) => curve.label))];
  if (labels.length > 1 && curves.every(({ curve }) => curve.label && (curve.style ?? 'line') === 'line')) {
    const series = curves.map(({ curve, style }, k): Series => {
      const isFirst = curves.findIndex((other) => other.curve.label === curve.label) === k;
      return { ...curve, label: isFirst ? curve.label : '', style, colour: labels.indexOf(curve.label) };
    });
    return { series, keys: parts.map(({ label, style }) => ({ label, style })) };
  }
  const hues = [...new Set(curves.map(({ hue }) => hue))];
  const series = curves.map(({ curve, run, hue }) => ({
    ...curve,
    label: labels.length === 1 ? run : curve.label && `${curve.label}, ${run}`,
    colour: hues.indexOf(hue),
  }));
  return { series, keys: parts[0].figure.keys };
}

/** The first layer's figures, each with the like figures of the other layers drawn into it. */
export function overlaid([own, ...others]: Layer[]): Figure[] {
  return own.figures.map((figure) => {
    const parts = others.flatMap(({ label, figures }, k) => {
      const like = figures.find((other) => sharesAxes(figure, other));
      const isSameBath =
        like && /^(spectral density|bath correlation)/.test(like.id) && curveData(like) === curveData(figure);
      return like && !isSameBath ? { figure: like, label, style: RUN_STYLES[k + 1] } : [];
    });
    if (parts.length === 0) return figure;
    return { ...figure, ...merged([{ figure, label: own.label, style: RUN_STYLES[0] }, ...parts]) };
  });
}
