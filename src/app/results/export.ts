// A figure for a paper: the user's choice of panels, curves, ranges and width, with a preview.
import { describeError } from '../../errors.js';
import { chosenFigures, curvesOf, labelOf } from '../../output/choice.js';
import { drawSheet } from '../../output/svg/sheet.js';
import type { Figure } from '../../output/view.js';
import { byId, callout, dialogById, fill, make, save } from '../dom.js';

/** Of a PNG: 600 dots per inch where the width is in millimetres, at the 96 pixels per inch of an SVG. */
const ZOOM = { forPrint: 600 / 96, forScreen: 2 };

const dialog = dialogById('export');
const field = (name: string) => byId<HTMLInputElement>(`export-${name}`);

function offer(name: string, legend: string, labels: string[], isChosen: (place: number) => boolean): void {
  const boxes = labels.map((label, k) =>
    make('label', {}, make('input', { type: 'checkbox', checked: isChosen(k) }), ` ${label}`),
  );
  fill(field(name), make('legend', {}, legend), ...boxes).hidden = labels.length < 2;
}

/** The numbers, from 1, of the ticked boxes. */
function ticked(name: string): string[] {
  return [...field(name).querySelectorAll('input')].flatMap(({ checked }, k) => (checked ? String(k + 1) : []));
}

async function pngOf(svg: string, zoom: number): Promise<Blob> {
  const image = make('img', { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = make('canvas', { width: Math.round(zoom * image.width), height: Math.round(zoom * image.height) });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error('The picture is too large for this browser. Choose fewer panels.');
  return png;
}

/** `name` is that of the file, without its extension. */
export function openExport(name: string, figures: Figure[], heading?: string): void {
  const preview = field('preview');
  let [svg, first] = ['', figures[0]];
  const offerCurves = () => offer('curves', `Curves of “${first.title}”`, curvesOf(first).map(labelOf), () => true);
  const draw = () => {
    const panels = ticked('panels');
    if (panels.length > 0 && first !== figures[Number(panels[0]) - 1]) {
      first = figures[Number(panels[0]) - 1];
      offerCurves();
    }
    const shown = ticked('curves');
    const curves = shown.length < curvesOf(first).length ? shown : undefined;
    const [xRange, yRange] = ['x', 'y'].map((axis) => (field(axis).value.trim() ? [field(axis).value] : undefined));
    const layout = { width: Number(field('width').value) || undefined, titles: field('titles').checked };
    try {
      svg = drawSheet(chosenFigures(figures, { panels, curves, xRange, yRange }), heading, layout);
      // The drawing escapes all text.
      preview.innerHTML = svg;
    } catch (error) {
      svg = '';
      fill(preview, callout('error', describeError(error).replace(/^--(\w+)-/, '$1 ')));
    }
    for (const format of ['svg', 'png']) field(format).disabled = !svg || panels.length === 0;
  };
  offer(
    'panels',
    'Panels',
    figures.map(({ title }) => title),
    (place) => place === 0,
  );
  offerCurves();
  field('x').value = field('y').value = '';
  dialog.oninput = draw;
  field('svg').onclick = () => save(`${name}.svg`, 'image/svg+xml', svg);
  field('png').onclick = () =>
    pngOf(svg, field('width').value ? ZOOM.forPrint : ZOOM.forScreen).then(
      (png) => save(`${name}.png`, 'image/png', png),
      (error) => fill(preview, callout('error', describeError(error))),
    );
  draw();
  dialog.showModal();
}
