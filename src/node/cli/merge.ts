import type { Command } from 'commander';
import { mergeShards, type NamedShard } from '../../run/ensemble/merge.js';
import { readShard, shardPathsAt } from '../shard-files.js';
import { addOutputOptions, checkedOutputs, checkNotOverwritten, deliver, type Outputs } from './outputs.js';

const EPILOGUE = `
Example:
  webheom run sweep.yaml --shard 1/2 --out shard-1.json
  webheom run sweep.yaml --shard 2/2 --out shard-2.json
  webheom merge shard-1.json shard-2.json --out sweep.npz`;

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .description('join the shards of a sweep or ensemble into one result')
    .argument('<shards...>', 'the results of run --shard, or a folder of shard*.json');
  addOutputOptions(command).addHelpText('after', EPILOGUE).action(merge);
}

async function merge(places: string[], options: Partial<Outputs>): Promise<void> {
  const outputs = await checkedOutputs(options, 'merged');
  const shards: NamedShard[] = [];
  for (const place of places) {
    for (const path of await shardPathsAt(place)) {
      checkNotOverwritten(path, outputs);
      shards.push(await readShard(path));
    }
  }
  await deliver(mergeShards(shards), outputs);
}
