// Whole-process timings of the jumps task, each checked against the redfield task on the same job.
// Usage: npm run build && node bench/jumps.mjs [fmo] [aggregate]
import { importSource } from '../scripts/bundle.mjs';
import { webheom } from './processes.mjs';

const { Random } = await importSource('src/math/random.ts');

/** A chain with dipole–dipole couplings of −100 cm⁻¹ between neighbours, and site energies spread by 80 cm⁻¹. */
function aggregate(sites) {
  const random = new Random(1);
  return Array.from({ length: sites }, (_, i) =>
    Array.from({ length: sites }, (_, j) => (i === j ? 80 * random.normal() : -100 / Math.abs(i - j) ** 3)),
  );
}

const STUDIES = {
  fmo: { system: { preset: 'fmo' }, site: 1, members: 100_000 },
  aggregate: { system: { hamiltonian: aggregate(100) }, site: 50, members: 10_000 },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STUDIES);
console.table(
  chosen.map((name) => {
    const { system, site, members } = STUDIES[name];
    const job = {
      units: { energy: 'cm-1', time: 'fs' },
      temperature: 300,
      system,
      baths: [{ coupling: 'sites', spectral_density: { type: 'ohmic', reorganization: 35, cutoff: 150 } }],
      initial: { site },
      time: { end: 1000, output_step: 10 },
    };
    const jumps = webheom({ ...job, task: { type: 'jumps', members, seed: 1 } }, 1);
    const redfield = webheom({ ...job, task: { type: 'redfield' } }, 1);
    const exact = redfield.result.populations.flat();
    const differences = jumps.result.populations.flat().map((value, k) => Math.abs(value - exact[k]));
    return {
      system: name,
      members,
      'jumps, s': Number(jumps.seconds.toFixed(1)),
      'redfield, s': Number(redfield.seconds.toFixed(1)),
      'largest difference': Number(Math.max(...differences).toPrecision(2)),
      'largest standard error': Number(Math.max(...jumps.result.sampling_error.populations.flat()).toPrecision(2)),
    };
  }),
);
