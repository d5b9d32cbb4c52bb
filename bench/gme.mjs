// Times the full 49 × 49 FMO map at depth 4 to 1 ps, with its generator, kernel and scan, and what extending it to
// 100 ps adds. Each is a whole process that writes JSON. Usage: npm run build && node bench/gme.mjs [REPEATS]
import { webheom, workload } from './processes.mjs';

const repeats = Number(process.argv[2] ?? 5);

function seconds(correlationTime, extension) {
  const job = workload('gme-fmo');
  job.baths[0].spectral_density.correlation_time = correlationTime;
  Object.assign(job.task, extension);
  return webheom(job, 1).seconds;
}

for (const correlationTime of [50, 166]) {
  // The two take turns, and the shortest time of each counts.
  const extensions = [{}, { cutoff: 'auto', extend_to: 100_000 }];
  const pairs = Array.from({ length: repeats }, () => extensions.map((keys) => seconds(correlationTime, keys)));
  const [alone, extended] = [0, 1].map((k) => Math.min(...pairs.map((pair) => pair[k])));
  const added = extended - alone;
  console.log(
    `${correlationTime} fs bath: ${alone.toFixed(1)} s to 1 ps; extending to 100 ps adds ${added.toFixed(1)} s`,
  );
}
