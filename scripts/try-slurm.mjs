// Tries `webheom slurm` on a real one-node Slurm, which it starts in a temporary folder and stops again.
// Needs root, a built dist/, and Debian's slurm-wlm, munge and iproute2. The daemons run in a network namespace that has
// only a loopback interface, so nothing can reach them, and a Slurm that is already running is left alone.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

if (process.argv[2] !== '--isolated') {
  const { status } = spawnSync('unshare', ['--net', '--uts', process.execPath, process.argv[1], '--isolated'], {
    stdio: 'inherit',
  });
  process.exit(status ?? 1);
}

const cli = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'webheom-slurm-'));
const work = join(root, `it's $HOME; 100%j "work"`);
const daemons = [];

const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8', cwd: work, stdio: 'pipe' }).trim();

function webheom(...args) {
  const { status, stderr } = spawnSync(process.execPath, [cli, ...args], { encoding: 'utf8', cwd: work });
  console.log(`$ webheom ${args.join(' ')}\n${stderr}`);
  assert.equal(status, 0);
  return stderr;
}

async function until(what, holds) {
  for (const start = Date.now(); !holds(); await sleep(100)) {
    assert.ok(Date.now() - start < 120_000, `Gave up waiting until ${what}`);
  }
}

async function startCluster() {
  run('hostname', 'localhost');
  run('ip', 'link', 'set', 'lo', 'up');
  // The resolver that Slurm uses wants an IPv4 address besides 127.0.0.1.
  run('ip', 'address', 'add', '127.0.0.2/8', 'dev', 'lo');
  const [key, socket] = [join(root, 'munge.key'), join(root, 'munge.socket')];
  writeFileSync(key, randomBytes(128), { mode: 0o600 });
  process.env.SLURM_CONF = join(root, 'slurm.conf');
  writeFileSync(
    process.env.SLURM_CONF,
    `ClusterName=webheom
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${socket}
SlurmUser=root
StateSaveLocation=${root}/state
SlurmdSpoolDir=${root}/spool
SlurmctldPidFile=${root}/slurmctld.pid
SlurmdPidFile=${root}/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES
`,
  );
  const start = (command, ...args) => daemons.unshift(spawn(command, args, { stdio: 'ignore' }));
  const files = ['pid', 'seed'].map((name) => `--${name}-file=${root}/munge.${name}`);
  start('munged', '--foreground', `--key-file=${key}`, `--socket=${socket}`, ...files);
  await until('munged listens', () => existsSync(socket));
  start('slurmctld', '-D');
  start('slurmd', '-D');
  await until('the node is idle', () => spawnSync('sinfo', ['-h', '-o', '%T']).stdout.toString().trim() === 'idle');
  console.log(`${run('sinfo', '--version')} is up.\n`);
}

const drained = () => until('the queue is empty', () => run('squeue', '--noheader') === '');

async function stopCluster() {
  if (daemons.length === 3 && spawnSync('scancel', ['--me']).status === 0) await drained();
  for (const daemon of daemons) if (daemon.kill()) await once(daemon, 'exit');
  rmSync(root, { recursive: true });
}

const job = {
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: { preset: 'fmo' },
  baths: [
    {
      coupling: 'sites',
      spectral_density: { type: 'drude', reorganization: 35, cutoff: 106 },
      expansion: { method: 'high-temperature' },
    },
  ],
  hierarchy: { depth: 6 },
  initial: { site: 1 },
  time: { end: 4000, output_step: 200 },
  task: { type: 'dynamics' },
  sweep: { temperature: [250, 300] },
  disorder: { samples: 12, site_energies: 30 },
};

const numbersOf = (name) =>
  JSON.parse(readFileSync(join(work, name), 'utf8'), (key, value) => (/^(seconds|device)$/.test(key) ? 0 : value));

async function tryCommands() {
  writeFileSync(join(work, 'job.json'), JSON.stringify(job));
  const submit = () => webheom('slurm', 'job.json', '--out', 'result.json', '--shards', '4', '--', '--time=10');
  const shardFile = (name) => join(work, 'result.json.shards', name);

  assert.match(submit(), /Submitted shards 1-4/);
  assert.doesNotMatch(submit(), /Submitted/);

  console.log('Cancelling shard 2 once it has a checkpoint, and shard 4 before it starts.\n');
  const array = run('squeue', '--noheader', '--format=%F').split('\n').sort()[0];
  run('scancel', `${array}_4`);
  await until('shard 2 has a checkpoint', () => existsSync(shardFile('shard-2.checkpoint')));
  run('scancel', `${array}_2`);
  await drained();
  assert.match(readFileSync(shardFile('merge.log'), 'utf8'), /shards 2,4 of 4 are missing/);
  const finished = statSync(shardFile('shard-1.json')).mtimeMs;

  assert.match(submit(), /Submitted shards 2,4/);
  await drained();
  assert.match(readFileSync(shardFile('shard-2.log'), 'utf8'), /Resuming/);
  assert.equal(statSync(shardFile('shard-1.json')).mtimeMs, finished);
  assert.doesNotMatch(submit(), /Submitted/);

  webheom('run', 'job.json', '--out', 'single.json');
  assert.deepEqual(numbersOf('result.json'), numbersOf('single.json'));
  console.log('The merged result equals the single-machine result.');
}

chmodSync(root, 0o755);
mkdirSync(work);
process.once('SIGINT', () => stopCluster().then(() => process.exit(130)));
try {
  await startCluster();
  await tryCommands();
} catch (error) {
  spawnSync('sh', ['-c', 'tail result.json.shards/*.log'], { cwd: work, stdio: 'inherit' });
  throw error;
} finally {
  await stopCluster();
}
