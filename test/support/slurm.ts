import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { workspace } from './cli.js';

/** Slurm's commands: they log their arguments, and the queue is a file that the test writes. */
const MOCKS = {
  sbatch: `{ printf '%s\\t' "$@"; echo; } >> "$MOCK/sbatch.log"; echo "$(($(wc -l < "$MOCK/sbatch.log") + 100));cluster"`,
  squeue: 'cat "$MOCK/queue"',
  scancel: 'echo "$@" >> "$MOCK/scancel.log"',
};

/** A workspace that holds the job, and whose Slurm is made of those mocks. */
export function mockCluster(job, out) {
  const env = {};
  const space = workspace('webheom-', env);
  const { path } = space;
  mkdirSync(path('bin'));
  for (const [name, text] of Object.entries(MOCKS))
    writeFileSync(path(`bin/${name}`), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  Object.assign(env, { PATH: `${path('bin')}:${process.env.PATH}`, MOCK: path('.') });
  const folder = path(`${out}.shards`);
  const lines = (name) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8').trimEnd().split('\n') : []);
  const queue = (...jobs) =>
    writeFileSync(path('queue'), ['7|1|/elsewhere', ...jobs.map((id) => `${id}|${folder}`)].join('\n'));
  queue();
  space.write('job.json', job);
  return {
    ...space,
    folder,
    lines,
    queue,
    slurm: (...args) => space.webheom('slurm', 'job.json', '--out', out, ...args),
    submitted: () => lines('sbatch.log').map((line) => line.split('\t')),
    execute: (script, task) =>
      spawnSync('sh', [`${folder}/${script}`], { env: { SLURM_ARRAY_TASK_ID: task }, encoding: 'utf8' }),
  };
}
