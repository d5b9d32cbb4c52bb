import { Command } from 'commander';
import { needsRestart, restart } from './restart.js';
import { exitStatusOf, STATUS } from './status.js';

/** Each command adds itself to the program. Only the one that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  run: async () => (await import('./run.js')).addRunCommand,
  plan: async () => (await import('./plan.js')).addPlanCommand,
  plot: async () => (await import('./plot.js')).addPlotCommand,
  merge: async () => (await import('./merge.js')).addMergeCommand,
  slurm: async () => (await import('./slurm.js')).addSlurmCommand,
  example: async () => (await import('./example.js')).addExampleCommand,
  serve: async () => (await import('./serve.js')).addServeCommand,
};

const EPILOGUE = `
Exit status: 0 done, 1 the run failed, 2 bad or oversized input, 3 not converged (the result is still written).`;

const program = new Command('webheom')
  .description('Exact dynamics of open quantum systems, by the hierarchical equations of motion.')
  .version(WEBHEOM_VERSION)
  .addHelpText('after', EPILOGUE)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

// A reader that has seen enough, such as `head`, closes the pipe.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = STATUS.failed;
  });
}
process.on('uncaughtException', (error) => process.exit(exitStatusOf(error)));

async function main(): Promise<void> {
  if (needsRestart()) {
    process.exitCode = await restart();
    return;
  }
  const asked = process.argv[2];
  // Python's package starts this, and people do not, so the help leaves it out.
  if (asked === 'python-bridge') return (await import('../bridge/serve.js')).serveRequests();
  const names = Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS);
  for (const addCommand of await Promise.all(names.map((name) => COMMANDS[name]()))) addCommand(program);
  await program.parseAsync(process.argv, { from: 'node' });
}

main().catch((error) => {
  process.exitCode = exitStatusOf(error);
});
