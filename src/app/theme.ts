import { DARK, LIGHT, type Theme } from '../output/svg/theme.js';
import { byId } from './dom.js';

export function currentTheme(): Theme {
  return document.documentElement.dataset.theme === 'dark' ? DARK : LIGHT;
}

/** Follows the system's choice of light or dark, and the button. Each change is a `themechange` event on the document. */
export function startTheme(): void {
  const toggle = byId('theme');
  const apply = (dark: boolean) => {
    document.documentElement.dataset.theme = dark ? 'dark' : 'light';
    toggle.textContent = dark ? 'Light' : 'Dark';
    document.dispatchEvent(new Event('themechange'));
  };
  const system = matchMedia('(prefers-color-scheme: dark)');
  system.addEventListener('change', () => apply(system.matches));
  toggle.onclick = () => apply(currentTheme() === LIGHT);
  apply(system.matches);
}
