// Regenerates the grid that `back_mapping` ships with: the 16 points of Bhattacharyya et al. (2024), Fig. 5.
// Run it from the project's root, after `npm run build`.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { run } from '../dist/node/index.js';

const {
  back_mapping,
  warnings,
  run: summary,
} = await run({
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: { ring: { sites: 6, hopping: 50 } },
  // This is the error of D. The cumulants of K(ω) converge much sooner.
  tolerance: 0.02,
  budget: { seconds: 3600 },
  task: {
    type: 'transport',
    back_mapping: {
      file: 'examples/data/polaron-conductivity.csv',
      grid: { reorganization: [50, 100, 150, 200], cutoff: [25, 50, 100, 150] },
    },
  },
});
for (const warning of warnings) console.error(warning);
if (summary.converged === false) process.exit(3);
const path = 'src/tasks/transport/back-mapping/holstein-grid.json';
writeFileSync(path, JSON.stringify(back_mapping.grid));
execFileSync('npx', ['biome', 'format', '--write', path]);
