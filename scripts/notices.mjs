// The licence notices of the packages that are bundled into dist/.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
/** Packages that arrive with others already bundled into them, where esbuild cannot see them. */
const PREBUNDLED = { 'gpu.js': ['acorn', 'gpu-mock.js'] };

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** An esbuild plugin that adds to `folders` each package with code in the output. */
export function recordPackages(folders) {
  return {
    name: 'record-packages',
    setup({ initialOptions, onEnd }) {
      initialOptions.metafile = true;
      onEnd(({ metafile }) => {
        for (const { inputs } of Object.values(metafile?.outputs ?? {})) {
          for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
            const [folder] = path.match(PACKAGE_FOLDER) ?? [];
            if (folder && bytesInOutput > 0) folders.add(folder);
          }
        }
      });
    },
  };
}

function withPrebundled(folder) {
  const inside = (PREBUNDLED[manifestIn(folder).name] ?? []).map((name) => {
    const nested = join(folder, 'node_modules', name);
    return existsSync(nested) ? nested : join(folder, '..', name);
  });
  return [folder, ...inside];
}

function noticeOf(folder) {
  const { name, version, license } = manifestIn(folder);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const text = files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
  return `${'='.repeat(80)}\n${name} ${version} (${license})\n\n${text.replaceAll('\r', '').trim()}\n`;
}

export function noticesOf(folders) {
  const notices = new Set([...folders].flatMap(withPrebundled).map(noticeOf));
  return ['webheom includes code from these packages, under their own licences.\n', ...[...notices].sort()].join('\n');
}
