// Holds the architecture: imports point only towards the start of LAYERS and form no circle, type imports included; no
// task imports another; and only src/node touches Node.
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
  ['library'],
  ['benchmark'],
  ['index'],
  ['node', 'app'],
];

const layerOf = (path) => path.split('/')[0].replace(/\..*/, '');
const rankOf = (path) => LAYERS.findIndex((names) => names.includes(layerOf(path)));

const files = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.d.ts'));

const texts = new Map(files.map((path) => [path, readFileSync(`src/${path}`, 'utf8')]));
const specifiersOf = (path) =>
  [...texts.get(path).matchAll(/(?:from |import\(|import )'([^']+)'/g)].map(([, name]) => name);
const targetsOf = (path) =>
  specifiersOf(path)
    .filter((specifier) => specifier.startsWith('.'))
    .map((specifier) => posix.join(posix.dirname(path), specifier).replace(/\.js$/, '.ts'));
const taskOf = (path) => /^tasks\/([^/]+)\//.exec(path)?.[1];

function importFault(path, target) {
  if (layerOf(target) !== layerOf(path) && rankOf(target) >= rankOf(path)) return 'from a later layer';
  if (taskOf(path) && taskOf(target) && taskOf(path) !== taskOf(target))
    return 'from another task: move it to src/solvers';
}

const faults = files.flatMap((path) => {
  if (rankOf(path) < 0) return [`src/${path} is in no layer`];
  const usesNode =
    specifiersOf(path).some((name) => name.startsWith('node:')) || /\bprocess\??\.[a-z]/.test(texts.get(path));
  return [
    ...targetsOf(path)
      .filter((target) => importFault(path, target))
      .map((target) => `src/${path} imports src/${target}, ${importFault(path, target)}`),
    ...(usesNode && layerOf(path) !== 'node' ? [`src/${path} uses Node, which only src/node may do`] : []),
  ];
});

const visited = new Set();
function findCircles(path, trail) {
  if (trail.includes(path))
    faults.push(`A circle of imports: ${[...trail.slice(trail.indexOf(path)), path].join(' → ')}`);
  if (visited.has(path) || !texts.has(path)) return;
  visited.add(path);
  for (const target of targetsOf(path)) findCircles(target, [...trail, path]);
}
for (const path of files) findCircles(path, []);

console.log(faults.join('\n') || `The imports of ${files.length} files point one way.`);
process.exit(faults.length > 0 ? 1 : 0);
