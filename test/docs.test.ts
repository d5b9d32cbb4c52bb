// The manual's examples run, and its links lead somewhere. It needs `npm run build`.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { plan, run } from '../src/node/index.js';

const pages = ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => join('docs', name))].filter(
  (name) => name.endsWith('.md'),
);
const textOf = (path) => readFileSync(path, 'utf8');
const readFile = async (path) => readFileSync(join('examples', path));

function blocks(language, isComplete) {
  return pages.flatMap((page) =>
    [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))]
      .map(([, code], index) => [`${page}, block ${index + 1}`, code])
      .filter(([, code]) => isComplete(code)),
  );
}

test.each(blocks('yaml', (code) => /^task:/m.test(code) && /^units:/m.test(code)))(
  'the job in %s runs',
  async (_, code) => {
    const result = await run(parse(code), { readFile });
    expect(result.run.converged).not.toBe(false);
  },
);

test.each(blocks('js', (code) => code.includes("from 'webheom'")))('the program in %s runs', async (_, code) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code]);
  expect(stdout).toMatch(/\d/);
  expect(stdout).not.toMatch(/NaN|undefined/);
});

test.each(readdirSync('examples').filter((name) => name.endsWith('.yaml')))(
  'examples/%s is a valid job',
  async (name) => {
    const job = parse(textOf(join('examples', name)));
    expect(job.title).toBeTypeOf('string');
    expect((await plan(job, { readFile })).runs).toBeGreaterThan(0);
  },
);

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...textOf(page).matchAll(/\]\(([^):\s]+)\)/g)].filter(([, link]) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([, link]) => link)).toEqual([]);
});
