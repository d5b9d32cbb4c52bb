import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { addressLimit, controlGroupMemory } from '../../src/node/limits.js';

const reading = (files) => (path) => files[path] ?? '';

test('the memory limit is the lowest of the control group and its parents', () => {
  const second = {
    '/proc/self/cgroup': '0::/slurmstepd.scope/job_7/step_0/task_0\n',
    '/sys/fs/cgroup/slurmstepd.scope/memory.max': '9000\n',
    '/sys/fs/cgroup/slurmstepd.scope/job_7/memory.max': '4000\n',
    '/sys/fs/cgroup/slurmstepd.scope/job_7/step_0/task_0/memory.max': 'max\n',
  };
  const first = {
    '/proc/self/cgroup': '5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/task_0\n0::/\n',
    '/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes': '3000\n',
    '/sys/fs/cgroup/memory/slurm/job_7/task_0/memory.limit_in_bytes': '9223372036854771712\n',
  };
  const container = { '/proc/self/cgroup': '0::/docker/abc\n', '/sys/fs/cgroup/memory.max': '2000\n' };
  expect([second, first, container, {}].map((files) => controlGroupMemory(reading(files)))).toEqual([
    4000,
    3000,
    2000,
    Infinity,
  ]);
});

test('the limit on addresses is the soft one', () => {
  const limit = (soft) =>
    addressLimit(
      reading({
        '/proc/self/limits': `Max locked memory  64  64  bytes\nMax address space  ${soft}  unlimited  bytes\n`,
      }),
    );
  expect([limit('8192000000'), limit('unlimited')]).toEqual([8_192_000_000, Infinity]);
});

test.runIf(process.platform === 'linux')('a job runs under ulimit -v, and a bad one keeps its exit status', () => {
  const run = (limit, job) =>
    spawnSync('sh', ['-c', `${limit} exec "$0" dist/cli.cjs run "$1" --out - --threads 2`, process.execPath, job], {
      encoding: 'utf8',
    });
  const [limited, free] = ['ulimit -v 8000000;', ''].map((limit) => run(limit, 'bench/workloads/fmo-depth8.json'));
  expect(limited.status, limited.stderr).toBe(0);
  expect(JSON.parse(limited.stdout).populations).toEqual(JSON.parse(free.stdout).populations);
  expect(run('ulimit -v 8000000;', 'missing.json').status).toBe(2);
});
