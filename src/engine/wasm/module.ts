// The module around the stage kernel: the measuring pass, and how threads share a pass.
import compile from 'watr/compile';
import { CACHE_LINE, LANE, SIGNAL, TICKET_BITS } from './memory-map.js';
import {
  advance,
  below,
  field,
  get,
  int,
  load,
  loadInt,
  locals,
  params,
  plus,
  repeat,
  set,
  splat,
  times,
  when,
} from './wat.js';

export interface KernelExports {
  /** Does chunks of the current pass until none is left to claim. */
  work(lane: number, generation: number): void;
  /** Works on every pass until the generation changes. */
  serve(lane: number, generation: number): void;
}

export const MOST_PAGES = 65_536;
/** About 50 µs: long enough to bridge two passes, short enough to leave a busy machine its cores. */
const SPINS_BEFORE_SLEEP = 100_000;

/** `stage` is the text of a function $stage(member, node, end, scratch) on nodes of `bytes` each. */
export function compileModule(stage: string, bytes: number, shared: boolean): Promise<WebAssembly.Module> {
  const text = `(module
    (import "host" "memory" (memory 1 ${MOST_PAGES} ${shared ? 'shared' : ''}))
    ${stage} ${measure(bytes)} ${chunk(bytes)} ${WORK} ${shared ? SERVE : ''})`;
  return WebAssembly.compile(compile(text) as Uint8Array<ArrayBuffer>);
}

export function hasFusedMultiplyAdd(): boolean {
  const probe =
    '(module (func (param v128) (result v128) (f64x2.relaxed_madd (local.get 0) (local.get 0) (local.get 0))))';
  return WebAssembly.validate(compile(probe) as Uint8Array<ArrayBuffer>);
}

const laneAt = (name: string) => plus(int(LANE.first), times(get(name), LANE.bytes));
const atomic = (address: number) => `(i32.atomic.load ${int(address)})`;

/** The largest magnitude, kept in the lane's record. A maximum has the same bits in any order. */
function measure(bytes: number): string {
  const absorb = `${set('largest', `(f64x2.pmax ${get('largest')} (f64x2.abs ${get('value')}))`)}
    ${set('invalid', `(v128.or ${get('invalid')} (f64x2.ne ${get('value')} ${get('value')}))`)}`;
  const nodeAt = (name: string) => plus(plus(field('input'), get('member')), times(get(name), bytes));
  const lane = (k: number) => `(f64x2.extract_lane ${k} ${get('largest')})`;
  const found = `(select (f64.const inf) (f64.max ${lane(0)} ${lane(1)}) (v128.any_true ${get('invalid')}))`;
  return `(func $measure ${params(['member', 'node', 'end', 'record'])}
    ${locals('i32', ['at', 'last'])} ${locals('v128', ['value', 'largest', 'invalid'])}
    ${set('at', nodeAt('node'))} ${set('last', plus(nodeAt('end'), int(-8)))}
    ${set('value', splat(get('last')))} ${absorb}
    ${when(
      below(get('at'), get('last')),
      repeat(`${set('value', load(get('at')))} ${absorb} ${advance('at', 16)}`, below(get('at'), get('last'))),
    )}
    (f64.store offset=${LANE.magnitude} ${get('record')}
      (f64.max ${found} (f64.load offset=${LANE.magnitude} ${get('record')}))))`;
}

/** A chunk is a range of nodes of one member. */
function chunk(bytes: number): string {
  const range = `${get('member')} ${get('node')} ${get('end')}`;
  const scratch = plus(field('scratch'), `(i32.mul ${get('lane')} ${field('scratchBytes')})`);
  const outputAt = (name: string) => plus(plus(field('output'), get('member')), times(get(name), bytes));
  // Lines that another core has read must be won back before they are written. A tight loop asks for many at once.
  const claimOutput = `${set('at', outputAt('node'))} ${set('last', outputAt('end'))}
    ${repeat(`(i32.store ${get('at')} ${loadInt(get('at'))}) ${advance('at', CACHE_LINE)}`, below(get('at'), get('last')))}`;
  const stage = `${when(below(int(1), field('lanes')), claimOutput)} (call $stage ${range} ${scratch})`;
  return `(func $chunk ${params(['chunk', 'lane'])} ${locals('i32', ['member', 'node', 'end', 'at', 'last'])}
    ${set('member', times(`(i32.mul (i32.div_u ${get('chunk')} ${field('chunksPerMember')}) ${field('nodes')})`, bytes))}
    ${set('node', `(i32.mul (i32.rem_u ${get('chunk')} ${field('chunksPerMember')}) ${field('chunkNodes')})`)}
    ${set('end', plus(get('node'), field('chunkNodes')))}
    ${when(below(field('nodes'), get('end')), set('end', field('nodes')))}
    ${when(field('measuring'), `(call $measure ${range} ${laneAt('lane')})`, stage)})`;
}

// A thread does its own lane's chunks, which keeps them in its cache, and then takes over the others'. The ticket carries
// the generation, so a thread that was suspended while the module changed can claim nothing.
const WORK = `(func $work (export "work") ${params(['lane', 'generation'])}
  ${locals('i32', ['visited', 'owner', 'record', 'ticket', 'left', 'done'])}
  ${repeat(
    `${set('owner', `(i32.rem_u ${plus(get('lane'), get('visited'))} ${field('lanes')})`)} ${set('record', laneAt('owner'))}
     (block $empty (loop $claim
       ${set('ticket', `(i32.atomic.load offset=${LANE.ticket} ${get('record')})`)}
       ${set('left', `(i32.and ${get('ticket')} ${int(2 ** TICKET_BITS - 1)})`)}
       (br_if $empty (i32.ne (i32.shr_u ${get('ticket')} ${int(TICKET_BITS)}) ${get('generation')}))
       (br_if $empty (i32.eqz ${get('left')}))
       (br_if $claim (i32.ne ${get('ticket')}
         (i32.atomic.rmw.cmpxchg offset=${LANE.ticket} ${get('record')} ${get('ticket')} ${plus(get('ticket'), int(-1))})))
       (call $chunk (i32.sub ${loadInt(get('record'), LANE.endChunk)} ${get('left')}) ${get('lane')})
       ${advance('done', 1)}
       (br $claim)))
     ${advance('visited', 1)}`,
    below(get('visited'), field('lanes')),
  )}
  ${when(get('done'), `(drop (i32.atomic.rmw.add ${int(SIGNAL.chunksDone)} ${get('done')}))`)})`;

const SERVE = `(func (export "serve") ${params(['lane', 'generation'])} ${locals('i32', ['pass', 'spins'])}
  (loop $passes
    ${set('pass', atomic(SIGNAL.pass))}
    ${when(`(i32.ne ${atomic(SIGNAL.generation)} ${get('generation')})`, '(return)')}
    (call $work ${get('lane')} ${get('generation')})
    ${set('spins', int(0))}
    ${repeat(
      `(br_if $passes (i32.ne ${atomic(SIGNAL.pass)} ${get('pass')})) ${advance('spins', 1)}`,
      below(get('spins'), int(SPINS_BEFORE_SLEEP)),
    )}
    (drop (i32.atomic.rmw.add ${int(SIGNAL.sleepers)} ${int(1)}))
    (drop (memory.atomic.wait32 ${int(SIGNAL.pass)} ${get('pass')} (i64.const -1)))
    (drop (i32.atomic.rmw.sub ${int(SIGNAL.sleepers)} ${int(1)}))
    (br $passes)))`;
