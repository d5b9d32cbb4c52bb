// How honest the convergence search is: the true error of seeded random models, in units of their tolerance.
// Usage: node bench/convergence.mjs [MODELS=60] [FIRST_SEED=0]
import { importSource } from '../scripts/bundle.mjs';

const [count = 60, first = 0] = process.argv.slice(2).map(Number);
const { studyModel } = await importSource('test/support/random-models.ts');

const rows = [];
console.log('seed  error  estimate  reference  ADOs  seconds');
for (let seed = first; seed < first + count; seed++) {
  const row = await studyModel(seed);
  rows.push(row);
  const figures = [row.error, row.estimate, row.referenceError].map((value) => value.toFixed(2).padStart(8));
  console.log(
    `${String(seed).padStart(4)}${figures.join('')}  ${row.ados}  ${row.seconds.toFixed(1)}${row.warned ? '  warned' : ''}`,
  );
}
const share = (passes) => `${rows.filter(passes).length} of ${rows.length}`;
console.log(`Within the tolerance: ${share(({ error }) => error <= 1)}.`);
console.log(`Within the estimate: ${share(({ error, estimate }) => error <= estimate)}.`);
console.log(`Above 3 tolerances without a warning: ${share(({ error, warned }) => error > 3 && !warned)}.`);
console.log(`Largest error: ${Math.max(...rows.map(({ error }) => error)).toFixed(2)} tolerances.`);
