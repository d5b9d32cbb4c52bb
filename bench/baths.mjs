// The largest error in ρ against the number of modes per bath, for fits and for Padé expansions, both with a terminator.
// Usage: node bench/baths.mjs
import { importSource } from '../scripts/bundle.mjs';

const { run } = await importSource('src/node/index.ts');
const { drudeBath, rhoDistance } = await importSource('test/support/jobs.ts');

const dimer = {
  hamiltonian: [
    [100, 100],
    [100, 0],
  ],
};
const MODELS = [
  { name: 'dimer, 300 K', system: dimer, temperature: 300, depth: 6, reference: { method: 'pade', terms: 4 } },
  { name: 'dimer, 77 K', system: dimer, temperature: 77, depth: 6, reference: { method: 'pade', terms: 5 } },
  { name: 'dimer, 10 K', system: dimer, temperature: 10, depth: 4, reference: { method: 'pade', terms: 11 } },
  { name: 'FMO, 77 K', system: { preset: 'fmo' }, temperature: 77, depth: 4, reference: { method: 'pade', terms: 3 } },
];

for (const { name, system, temperature, depth, reference } of MODELS) {
  const solve = (expansion) =>
    run({
      units: { energy: 'cm-1', time: 'fs' },
      temperature,
      system,
      baths: [drudeBath('sites', 35, 106, { ...expansion, terminator: true })],
      hierarchy: { depth },
      initial: { site: 1 },
      time: { end: 1000, output_step: 10 },
      task: { type: 'dynamics' },
    });
  const exact = await solve(reference);
  const errorOf = (expansion) =>
    solve(expansion).then(
      (result) => rhoDistance(result, exact).toExponential(1),
      ({ name: failure }) => failure,
    );
  for (const modes of [1, 2, 3]) {
    const [fit, pade] = [
      await errorOf({ method: 'fit', terms: modes }),
      await errorOf({ method: 'pade', terms: modes - 1 }),
    ];
    console.log(`${name}  ${modes} modes  fit ${fit}  pade ${pade}`);
  }
}
