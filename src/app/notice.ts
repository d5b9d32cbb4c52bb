import { button, byId, fill, make } from './dom.js';

const SHOWN_MS = 9000;
let timer: ReturnType<typeof setTimeout> | undefined;

/** A passing message at the foot of the page. It stays while it has the pointer or the focus. */
export function notify(message: string, undo?: () => void): void {
  const notice = byId('notice');
  const dismiss = () => {
    notice.hidden = true;
  };
  const expire = () => {
    timer = setTimeout(notice.matches(':hover, :focus-within') ? expire : dismiss, SHOWN_MS);
  };
  const undoing = () => {
    dismiss();
    undo?.();
  };
  fill(
    notice,
    make('span', {}, message),
    undo && button('Undo', undoing),
    button('×', dismiss, { ariaLabel: 'Dismiss' }),
  );
  notice.hidden = false;
  clearTimeout(timer);
  expire();
}
