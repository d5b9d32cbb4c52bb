// `npm run bench [-- PART...]`: every speed figure of docs/performance.md. It writes bench/results/bench.json and bench.svg.
// Parts: qutip threads size memory host search node browser.
// `--python PATH` names a Python with QuTiP 5; without it, one is made. `--peer FILE` replaces bench/qutip_peer.py.
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { importSource } from '../scripts/bundle.mjs';
import { againstQutip, bySize, byThreads, pastFourGibibytes, searchCost } from './processes.mjs';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { peer: { type: 'string' }, python: { type: 'string' } },
});
const kernels = [];

function show(place, backend, report) {
  if (!report) return console.log(`${backend} is not to be had in ${place}.`);
  const software = report.device.includes('software') ? ' (software, not a GPU)' : '';
  kernels.push({ label: `${backend} in ${place}${software}`, ...report });
  const { bytesPerSecond, flopsPerSecond } = report.peaks;
  const peaks = `${(bytesPerSecond / 1e9).toPrecision(3)} GB/s and ${(flopsPerSecond / 1e9).toPrecision(3)} GFLOP/s`;
  console.log(`${backend} in ${place}, on ${report.device}; its measured peaks are ${peaks}`);
  const percent = (fraction) => Math.round(100 * fraction);
  console.table(
    report.rows.map(({ family, size, ados, nanoseconds, bytes, flops, bandwidthFraction, arithmeticFraction }) => ({
      case: `${family}: ${size}`,
      ados,
      'ns per ADO': Math.round(nanoseconds),
      bytes: Math.round(bytes),
      flops: Math.round(flops),
      '% of bandwidth': percent(bandwidthFraction),
      '% of arithmetic': percent(arithmeticFraction),
    })),
  );
  const swept = report.workgroups.map(({ size, nanoseconds }) => [size, { 'ns per ADO': Math.round(nanoseconds) }]);
  if (swept.length > 0) console.table(Object.fromEntries(swept.map(([size, row]) => [`workgroups of ${size}`, row])));
}

async function inNode() {
  const { benchmarkInNode } = await importSource('bench/node-kernels.ts');
  for (const backend of ['cpu', 'webgpu']) show('Node', backend, await benchmarkInNode(backend));
}

async function inBrowser() {
  const { openInChromium } = await import('../scripts/in-chromium.mjs');
  const browser = await openInChromium('bench/browser-kernels.ts', { hardware: true });
  try {
    for (const backend of ['cpu', 'webgpu', 'webgl'])
      show('Chromium', backend, await browser.callInWorker('benchmarkInBrowser', backend));
  } finally {
    await browser.close();
  }
}

const PARTS = {
  qutip: ['Whole process, against QuTiP', againstQutip],
  threads: ['Whole process, FMO on one and two threads', byThreads],
  size: ['Whole process, by size, to 200 fs', bySize],
  memory: ['Whole process, FMO past 4 GiB', pastFourGibibytes],
  host: ['Microseconds on the host for each ADO of FMO', async () => (await importSource('bench/host.ts')).hostCost()],
  search: ['FMO to 1 ps with nothing pinned', searchCost],
  node: ['Kernels in Node', inNode],
  browser: ['Kernels in headless Chromium', inBrowser],
};

const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part ${unknown}. Choose from: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
const results = { kernels };
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  const [title, measure] = PARTS[name];
  console.log(`\n${title}`);
  results[name] = await measure(flags);
  if (results[name]) console.table(results[name]);
}

mkdirSync('bench/results', { recursive: true });
writeFileSync('bench/results/bench.json', `${JSON.stringify(results, null, 2)}\n`);
if (kernels.length > 0) {
  const { benchmarkFigures } = await importSource('src/benchmark/view.ts');
  const { drawSheet } = await importSource('src/output/svg/sheet.ts');
  writeFileSync('bench/results/bench.svg', drawSheet(benchmarkFigures(kernels), 'webheom kernels'));
}
console.log('\nWritten to bench/results/.');
