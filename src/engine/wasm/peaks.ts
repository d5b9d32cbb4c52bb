// What this processor reaches through WebAssembly on kernels that do nothing else, in double precision.
import { bestRate, type Peaks } from '../gpu/peaks.js';
import { Pacer } from '../pacing.js';
import type { Platform } from '../platform.js';
import { FIELD, MOST_THREADS, TABLES } from './memory-map.js';
import { compileModule, usesFusedMultiplyAdd } from './module.js';
import { Team } from './team.js';
import {
  add,
  advance,
  below,
  each,
  get,
  int,
  load,
  locals,
  multiply,
  multiplyAdd,
  plus,
  repeat,
  STAGE_PARAMS,
  set,
  splat,
  store,
  times,
} from './wat.js';

const ARRAY_BYTES = 2 ** 27;
const CHUNK_BYTES = 2 ** 16;
const CHUNKS = ARRAY_BYTES / CHUNK_BYTES;
const ACCUMULATORS = 12;
const ROUNDS = 4096;
const FIRST_ARRAY = Math.ceil((TABLES + 8 * (CHUNKS + 1)) / CHUNK_BYTES) * CHUNK_BYTES;

function kernel(body: string): string {
  const sums = Array.from({ length: ACCUMULATORS }, (_, k) => `sum${k}`);
  return `(func $stage ${STAGE_PARAMS} ${locals('i32', ['at', 'last'])} ${locals('v128', [...sums, 'factor'])}
    ${set('at', plus(int(FIRST_ARRAY), times(get('first'), CHUNK_BYTES)))} ${set('factor', splat(int(0), FIELD.scale))} ${body})`;
}

/** y ← x + a·y: two reads and a write. */
const STREAM = kernel(`${set('last', plus(get('at'), int(CHUNK_BYTES)))}
  ${repeat(
    each(4, (k) =>
      store(
        get('at'),
        16 * k,
        add(load(get('at'), ARRAY_BYTES + 16 * k), multiply(get('factor'), load(get('at'), 16 * k))),
      ),
    ) + advance('at', 64),
    below(get('at'), get('last')),
  )}`);

/** Independent chains of s ← a·s + a. */
function arithmetic(fused: boolean): string {
  const round = each(ACCUMULATORS, (k) =>
    set(`sum${k}`, multiplyAdd(fused, get(`sum${k}`), get('factor'), get('factor'))),
  );
  return kernel(`${each(ACCUMULATORS, (k) => set(`sum${k}`, load(get('at'), 16 * k)))}
    ${repeat(round + advance('last', 1), below(get('last'), int(ROUNDS)))}
    ${each(ACCUMULATORS, (k) => store(get('at'), 16 * k, get(`sum${k}`)))}`);
}

export async function measurePeaks(platform: Platform): Promise<Peaks> {
  const threads = Math.min(platform.threads, MOST_THREADS);
  const shared = threads > 1;
  const pages = (FIRST_ARRAY + 2 * ARRAY_BYTES) / 65_536;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  const [words, reals] = [new Uint32Array(memory.buffer), new Float64Array(memory.buffer)];
  reals.fill(1, FIRST_ARRAY / 8);
  reals[FIELD.scale / 8] = 0.5;
  words[FIELD.chunksPerMember / 4] = CHUNKS;
  words[FIELD.chunks / 4] = TABLES;
  words[FIELD.output / 4] = FIRST_ARRAY + ARRAY_BYTES;
  for (let chunk = 0; chunk <= CHUNKS; chunk++) words.set([chunk, 0], TABLES / 4 + 2 * chunk);
  const team = new Team(platform);
  const pacer = new Pacer();
  const rateOf = async (stage: string, work: number) => {
    await team.use(await compileModule(stage, shared), [memory], threads);
    return bestRate(work, async (repeats) => {
      for (let k = 0; k < repeats; k++) {
        team.pass(0, CHUNKS);
        // A browser starts a worker only while its parent's event loop turns.
        if (pacer.due) await pacer.pause();
      }
    });
  };
  try {
    const bytesPerSecond = await rateOf(STREAM, 3 * ARRAY_BYTES);
    return {
      bytesPerSecond,
      flopsPerSecond: await rateOf(
        arithmetic(usesFusedMultiplyAdd(platform, Infinity)),
        4 * ACCUMULATORS * ROUNDS * CHUNKS,
      ),
    };
  } finally {
    await team.stop();
  }
}
