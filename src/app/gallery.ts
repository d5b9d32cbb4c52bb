import examples from 'webheom:examples';
import { TASKS } from '../library/catalogue.js';
import { button, byId, dialogById, fill, make } from './dom.js';
import { outlineOf, withKey } from './job/document.js';
import { type Draft, ownJobs, removeOwnJob, withItsFiles } from './job/draft.js';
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
function summaryOf({ text }: { text: string }): string {
  return (/(^#.*\n)+/m.exec(text)?.[0] ?? '').replace(/\s*^#\s*/gm, ' ').trim();
}

/** The user's own jobs, and the shipped ones by task, in a dialog. Only the shipped ones have a name. */
export function startGallery(onChoose: (draft: Draft, name?: string) => void): void {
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
  let own: Awaited<ReturnType<typeof ownJobs>> = [];
  const ownCardOf = (job: (typeof own)[number]) => {
    const onclick = async () => {
      dialog.close();
      onChoose(await withItsFiles(job));
    };
    const title = String(outlineOf(job.text)?.title ?? 'Untitled job');
    const parts = [
      make('b', {}, title),
      make('span', {}, summaryOf(job) || job.text.slice(0, 200)),
      make('code', {}, new Date(job.edited).toLocaleString()),
    ];
    const remove = async () => {
      const putBack = await removeOwnJob(job);
      fill(
        card,
        button('Removed. Undo', () => putBack().then(refresh)),
      );
      own = own.filter((other) => other !== job);
    };
    const card = make(
      'div',
      { className: 'own-job' },
      make('button', { type: 'button', className: 'card', onclick }, ...parts),
      button('×', remove, { className: 'remove', ariaLabel: `Remove ${title}` }),
    );
    return card;
  };
  const list = () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    const matches = (text: string) => words.every((word) => text.toLowerCase().includes(word));
    const found = examples.filter(({ name, text }) => matches(`${name} ${text}`));
    const group = (name: string, cards: HTMLElement[]) =>
      cards.length > 0 ? [make('h3', {}, name), make('div', { className: 'cards' }, ...cards)] : [];
    const groups = [
      ...group('Your jobs', own.filter(({ text }) => matches(text)).map(ownCardOf)),
      ...Object.entries(TASKS).flatMap(([type, { onPage }]) =>
        group(onPage.name, found.filter(({ task }) => task === type).map(cardOf)),
      ),
    ];
    fill(byId('gallery-list'), ...groups, groups.length === 0 && make('p', { className: 'hint' }, 'No job matches.'));
  };
  const refresh = async () => {
    own = await ownJobs();
    list();
  };
  filter.oninput = list;
  byId('open-gallery').onclick = async () => {
    await refresh();
    dialog.showModal();
  };
}
