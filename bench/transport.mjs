// The headline mobility of Bhattacharyya et al. 2024 as a whole process, convergence search included.
// Usage: npm run build && node bench/transport.mjs
import { readFileSync } from 'node:fs';
import { withResourceUsage } from './processes.mjs';

const { job } = JSON.parse(readFileSync('test/cases/transport-headline.json', 'utf8'));
const { seconds, coreSeconds, bytes, result } = withResourceUsage(job, 3);
console.log(
  `${result.run.ados} ADOs: ${seconds.toFixed(1)} s, ${coreSeconds.toFixed(1)} core-seconds, ${Math.round(bytes / 1e6)} MB`,
);
