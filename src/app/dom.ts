export type Child = Node | string | false | null | undefined;

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** Replaces an element's children. Strings go in as text, never as markup. */
export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return parent;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function button(label: string, onclick: () => void, properties: Partial<HTMLButtonElement> = {}) {
  return make('button', { type: 'button', onclick, ...properties }, label);
}

/** Like `fill`, and the keyboard's focus stays on the element with the same id. */
export function refill(parent: Element, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) && document.activeElement?.id;
  fill(parent, ...children);
  if (focused) document.getElementById(focused)?.focus();
}

/** Named readings side by side. */
export function readouts(entries: [name: string, value: string, className?: string][]): HTMLElement {
  const items = entries.map(([name, value, className = '']) =>
    make('div', { className }, make('dt', {}, name), make('dd', {}, value)),
  );
  return make('dl', { className: 'readouts' }, ...items);
}

export function callout(kind: 'note' | 'warning' | 'error', message: string): HTMLElement {
  return make(
    'p',
    { className: `callout ${kind}` },
    make('b', {}, { note: 'Note ', warning: 'Warning ', error: 'Error ' }[kind]),
    message,
  );
}

export function save(name: string, type: string, ...pieces: BlobPart[]): void {
  const href = URL.createObjectURL(new Blob(pieces, { type }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A modal dialog that its Close button, Esc and a click beside it all close. */
export function dialogById(id: string): HTMLDialogElement {
  const dialog = byId<HTMLDialogElement>(id);
  dialog.addEventListener('submit', (event) => event.preventDefault());
  dialog.addEventListener('click', ({ target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    const isBeside = target === dialog && (x < left || x > right || y < top || y > bottom);
    if (isBeside || (target as Element).matches('.close')) dialog.close();
  });
  return dialog;
}
