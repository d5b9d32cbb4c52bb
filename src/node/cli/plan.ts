import type { Command } from 'commander';
import { describeBytes } from '../../engine/footprint.js';
import { grouped } from '../../input/wording.js';
import { prepareJob } from '../../job/prepare.js';
import type { Job } from '../../job/schema/job.js';
import { jobSchema } from '../../library/catalogue.js';
import { environmentOf } from '../../library/environment.js';
import { type Complex, magnitude } from '../../math/complex.js';
import { unitsNamed } from '../../model/units.js';
import { toJson } from '../../output/json.js';
import { duration, rounded } from '../../output/text.js';
import { unitLabels } from '../../output/view.js';
import { type Plan, planJob } from '../../run/plan.js';
import { nodePlatform } from '../platform.js';
import { addEngineOptions, type EngineOptions } from './engine-options.js';
import { withJobFile } from './job-file.js';
import { complexExponents } from './plan-exponents.js';
import { say } from './status.js';
import { aligned, jobHeading } from './text.js';

/** A real or imaginary part below this share of the whole is rounding. */
const ROUNDING = 1e-8;

export function addPlanCommand(program: Command): void {
  const command = program
    .command('plan')
    .description('check a job, and show its exponents, ADOs, memory and rough time without running it')
    .argument('<job>', 'a YAML or JSON file');
  addEngineOptions(command).option('--json', 'print the plan as JSON').action(printPlan);
}

async function printPlan(path: string, { backend, threads, json }: EngineOptions & { json?: boolean }): Promise<void> {
  await withJobFile(path, async ({ input, readFile }) => {
    const job = await prepareJob(input, { jobSchema, readFile });
    const plan = await planJob(job, environmentOf(nodePlatform(), { backend, threads, readFile }));
    process.stdout.write(json ? toJson(plan) : `${planText(plan, job)}\n`);
    for (const warning of plan.warnings) say(`warning: ${warning}`);
  });
}

function planText(plan: Plan, job: Job): string {
  const hierarchyRows = [
    ['hierarchy', settingsText(plan.hierarchy ?? {})],
    ...(plan.leads ?? []).map((expansion, l) => [
      `leads.${l}`,
      expansion ? settingsText({ ...expansion, fitted: undefined }) : 'its own exponents',
    ]),
    ['ADOs', grouped(plan.ados)],
    ['memory', describeBytes(plan.bytes)],
  ];
  const rows = [
    ['backend', plan.backend],
    ['device', plan.device],
    ...(plan.hierarchy ? hierarchyRows : [['ADOs', 'none: this task needs no hierarchy']]),
    ...(plan.runs > 1 ? [['runs', `${grouped(plan.runs)}; the time is for all, and the rest for the first`]] : []),
    ['time', plan.seconds === null ? 'not known' : `roughly ${duration(plan.seconds)}`],
  ];
  const caveat = 'The job leaves the hierarchy or an expansion open: these figures guess where the search will end.';
  return [
    `${jobHeading(job)}\n${aligned(rows)}`,
    ...plan.baths.map((bath, b) => bathText(bath, b, job)),
    ...(plan.provisional ? [caveat] : []),
  ].join('\n\n');
}

function bathText(bath: Plan['baths'][number], index: number, job: Job): string {
  const { energy } = unitsNamed(job.units);
  const labels = unitLabels(job.units);
  const { method, terms, terminator } = bath.expansion;
  const exponents = complexExponents(bath).map(({ rate, amplitude }, k) => [
    String(k + 1),
    complexText(rate, 1 / energy),
    amplitude ? complexText(amplitude, 1 / energy ** 2) : 'a double pole',
    rounded(1 / rate.re, 4),
  ]);
  const header = ['', `rate ν (${labels.energy})`, `amplitude c (${labels.energy})²`, `decay time (${labels.time})`];
  return [
    `baths.${index}: ${settingsText({ method, terms, terminator })}; misses C(t) by ${rounded(100 * bath.error, 2)}%`,
    `  ${exponents.length} ${exponents.length === 1 ? 'exponent' : 'exponents'} in C(t) = Σ c exp(−νt/ħ)`,
    aligned([header, ...exponents]),
    ...(terminator ? [`  terminator Δ = ${rounded(bath.terminator / energy)} ${labels.energy}`] : []),
  ].join('\n');
}

function settingsText(settings: object): string {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => `${key} ${typeof value === 'string' ? value : JSON.stringify(value)}`).join(', ');
}

function complexText(value: Complex, factor: number): string {
  const [re, im] = [value.re, value.im].map((part) =>
    Math.abs(part) > ROUNDING * magnitude(value) ? part * factor : 0,
  );
  return im === 0 ? rounded(re) : `${rounded(re)} ${im < 0 ? '-' : '+'} ${rounded(Math.abs(im))}i`;
}
