// Holds the architecture: imports point only towards the start of LAYERS, and only src/node touches Node.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const LAYERS = [
  ['errors'],
  ['math'],
  ['bath'],
  ['model'],
  ['hierarchy'],
  ['engine'],
  ['input'],
  ['job'],
  ['run'],
  ['output'],
  ['solvers'],
  ['tasks'],
  ['library', 'benchmark'],
  ['exports'],
  ['index'],
  ['node', 'app'],
];

const layerOf = (path) => path.split('/')[0].replace(/\..*/, '');
const rankOf = (path) => LAYERS.findIndex((names) => names.includes(layerOf(path)));

const files = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.d.ts'));

const faults = files.flatMap((path) => {
  if (rankOf(path) < 0) return [`src/${path} is in no layer`];
  const text = readFileSync(`src/${path}`, 'utf8');
  const imports = [...text.matchAll(/(?:from |import\(|import )'([^']+)'/g)].map(([, specifier]) => specifier);
  const usesNode = imports.some((specifier) => specifier.startsWith('node:')) || /\bprocess\??\.[a-z]/.test(text);
  const backwards = imports
    .filter((specifier) => specifier.startsWith('.'))
    .map((specifier) => posix.join(posix.dirname(path), specifier))
    .filter((target) => layerOf(target) !== layerOf(path) && rankOf(target) >= rankOf(path));
  return [
    ...backwards.map((target) => `src/${path} imports src/${target}, from a later layer`),
    ...(usesNode && layerOf(path) !== 'node' ? [`src/${path} uses Node, which only src/node may do`] : []),
  ];
});

console.log(faults.join('\n') || `The imports of ${files.length} files point one way.`);
process.exit(faults.length > 0 ? 1 : 0);
