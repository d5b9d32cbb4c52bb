// Gives damaged files to every parser: node bench/fuzz.mjs [inputs for each parser] [seed]
import { importSource } from '../scripts/bundle.mjs';

const [inputs = 15_000, seed = 2] = process.argv.slice(2).map(Number);
// Most inputs are refused, and recording a stack for each would take much of the time.
Error.stackTraceLimit = 0;
const { fuzz } = await importSource('test/input/fuzz.ts');
const reports = await fuzz(inputs, seed);
console.table(reports.map((report) => ({ ...report, crashes: report.crashes.length })));
for (const { parser, crashes } of reports) {
  for (const crash of crashes.slice(0, 5)) console.error(`${parser}: ${crash.slice(0, 600)}`);
  if (crashes.length > 0) process.exitCode = 1;
}
