// The README and docs/ as one HTML file, pictures included, for the page to link to wherever it is hosted.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { Marked } from 'marked';

const PARTS = { 'getting-started': -3, tutorials: -2, pitfalls: -1, tasks: 1 };
const PICTURE_TYPES = { '.png': 'image/png', '.svg': 'image/svg+xml' };

const slugOf = (text) =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
const idOf = (path, anchor) => [path.replace(/^docs\/|\.md$/g, '').toLowerCase(), anchor].filter(Boolean).join('/');

/** The pages that teach come first, and the tasks last. The others are in the order in which the README names them. */
function pagesInOrder() {
  const readme = readFileSync('README.md', 'utf8');
  const pages = readdirSync('docs', { recursive: true }).map((name) => posix.join('docs', ...name.split(sep)));
  const partOf = (path) => PARTS[path.split(/[/.]/)[1]] ?? 0;
  const placeOf = (path) => readme.lastIndexOf(`(${path})`) + 1 || readme.length;
  const manual = pages.filter((path) => path.endsWith('.md')).sort();
  return ['README.md', ...manual.sort((a, b) => partOf(a) - partOf(b) || placeOf(a) - placeOf(b))];
}

function sectionOf(path, pages) {
  const targetOf = (file) => (file ? posix.join(posix.dirname(path), file) : path);
  const renderer = {
    heading({ depth, text, tokens }) {
      return `<h${depth} id="${idOf(path, slugOf(text))}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      if (/^[a-z]+:/.test(href)) return false;
      const [file, anchor] = href.split('#');
      const label = this.parser.parseInline(tokens);
      // Other files of the package are not on the host.
      return pages.includes(targetOf(file)) ? `<a href="#${idOf(targetOf(file), anchor)}">${label}</a>` : label;
    },
  };
  const walkTokens = (token) => {
    const type = token.type === 'image' && PICTURE_TYPES[posix.extname(token.href)];
    if (type && existsSync(targetOf(token.href)))
      token.href = `data:${type};base64,${readFileSync(targetOf(token.href), 'base64')}`;
  };
  const html = new Marked({ renderer, walkTokens }).parse(readFileSync(path, 'utf8'));
  const title = /<h1[^>]*>(.*?)<\/h1>/.exec(html)?.[1] ?? idOf(path);
  return { link: `<a href="#${idOf(path)}">${title}</a>`, html: `<section id="${idOf(path)}">\n${html}</section>` };
}

export function manualPage() {
  const pages = pagesInOrder();
  const sections = pages.map((path) => sectionOf(path, pages));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:">
<title>The webheom manual</title>
<link rel="icon" href="icon.svg">
<style>${readFileSync('src/app/style/manual.css', 'utf8')}</style>
<nav aria-label="Contents">${sections.map(({ link }) => link).join('\n')}</nav>
<main>${sections.map(({ html }) => html).join('\n')}</main>
</html>
`;
}
