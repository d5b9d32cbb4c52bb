// How honest the convergence search is: the true error of seeded hard models, in units of their tolerance, by family.
// Usage: node bench/convergence.mjs [MODELS_IN_A_FAMILY=25] [FIRST_SEED=0] [FAMILY]
// It runs on one thread. The answers are kept under node_modules/.cache, so a second study is quicker.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { importSource } from '../scripts/bundle.mjs';

const [count = 25, first = 0] = process.argv.slice(2, 4).map(Number);
const { FAMILIES, hardModel, judge } = await importSource('test/support/hard-models.ts');
const cache = new URL('../node_modules/.cache/webheom-answers/', import.meta.url);
mkdirSync(cache, { recursive: true });

async function answerOf(model, family) {
  const key = createHash('sha256').update(JSON.stringify([model.job, String(FAMILIES[family])]));
  const file = new URL(`${key.digest('hex')}.json`, cache);
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await model.reference()));
  return JSON.parse(readFileSync(file, 'utf8'));
}

async function study(family, seed) {
  const model = await hardModel(family, seed);
  const answer = await answerOf(model, family);
  const began = process.cpuUsage();
  const { result, ...errors } = await judge(model, answer).catch((failure) => ({
    result: { warnings: [failure.message] },
  }));
  const row = {
    family,
    ...errors,
    converged: result.run?.converged === true,
    seconds: process.cpuUsage(began).user / 1e6,
  };
  const figures = [row.error, row.estimate, row.referenceError, row.seconds].map((value) =>
    (value ?? Number.NaN).toFixed(2).padStart(9),
  );
  console.error(
    `${family.padEnd(18)}${String(seed).padStart(4)}${figures.join('')}  ${row.converged ? '' : result.warnings.at(-1)}`,
  );
  return row;
}

const families = Object.keys(FAMILIES).filter((family) => family.includes(process.argv[4] ?? ''));
const rows = [];
console.error(`${'family'.padEnd(18)}seed    error estimate answer’s  seconds`);
for (const family of families)
  for (let seed = first; seed < first + count; seed++) rows.push(await study(family, seed));

function summary(name, all) {
  const converged = all.filter((row) => row.converged);
  const largest = (key, among) => Math.max(0, ...among.map((row) => row[key] ?? 0)).toFixed(2);
  const seconds = all.map((row) => row.seconds).sort((a, b) => a - b);
  const above = converged.filter(({ error }) => !(error <= 1.5)).length;
  const cells = [
    name,
    all.length,
    converged.length,
    above,
    largest('error', converged),
    largest('referenceError', all),
  ];
  console.log(`| ${[...cells, seconds[seconds.length >> 1].toFixed(1)].join(' | ')} |`);
  return { above, share: converged.length / all.length };
}

console.log(
  '| Family | Models | Converged | Above 1.5 tolerances, unwarned | Largest error | Largest error of an answer | Median CPU s |',
);
console.log('|---|---|---|---|---|---|---|');
for (const family of families)
  summary(
    family,
    rows.filter((row) => row.family === family),
  );
const { above, share } = summary('all', rows);
console.log(
  `Above 1.5 tolerances without a warning: ${above} (target 0). Converged: ${(100 * share).toFixed(1)}% (target 95%).`,
);
