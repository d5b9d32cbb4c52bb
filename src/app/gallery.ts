import examples from 'webheom:examples';
import { TASKS } from '../library/catalogue.js';
import { byId, dialogById, fill, make } from './dom.js';
import { outlineOf, withKey } from './job/document.js';
import { unpacked } from './job/source.js';
import type { Source } from './worker/protocol.js';

type Example = (typeof examples)[number];

export function exampleNamed(name: string): Source | undefined {
  const example = examples.find((one) => one.name === name);
  return example && unpacked(example);
}

/** An example's title, which its figures carry, no longer describes it once a parameter is changed. */
export function retitled(text: string): string {
  const title = outlineOf(text)?.title;
  return examples.some((example) => example.title === title) ? withKey(text, 'title', `${title} (edited)`) : text;
}

/** The job's first comment, which says what it shows. */
function summaryOf({ text }: Example): string {
  return (/(^#.*\n)+/m.exec(text)?.[0] ?? '').replace(/\s*^#\s*/gm, ' ').trim();
}

/** The shipped jobs by task, in a dialog. */
export function startGallery(onChoose: (source: Source, name: string) => void): void {
  const dialog = dialogById('gallery');
  const filter = byId<HTMLInputElement>('gallery-filter');
  const cardOf = (example: Example) => {
    const onclick = () => {
      dialog.close();
      onChoose(unpacked(example), example.name);
    };
    const parts = [make('b', {}, example.title), make('span', {}, summaryOf(example)), make('code', {}, example.name)];
    return make('button', { type: 'button', id: `example-${example.name}`, className: 'card', onclick }, ...parts);
  };
  const list = () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    const found = examples.filter(({ name, text }) =>
      words.every((word) => `${name} ${text}`.toLowerCase().includes(word)),
    );
    const groups = Object.entries(TASKS).flatMap(
      ([
        type,
        {
          onPage: { name },
        },
      ]) => {
        const cards = found.filter(({ task }) => task === type).map(cardOf);
        return cards.length > 0 ? [make('h3', {}, name), make('div', { className: 'cards' }, ...cards)] : [];
      },
    );
    fill(
      byId('gallery-list'),
      ...groups,
      groups.length === 0 && make('p', { className: 'hint' }, 'No example matches.'),
    );
  };
  filter.oninput = list;
  byId('open-gallery').onclick = () => {
    list();
    dialog.showModal();
  };
}
