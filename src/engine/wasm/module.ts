// The module around the stage kernel: the passes that measure and that fill a halo, and how threads share a pass.

import { assemble } from '../../math/wasm/assemble.js';
import type { Platform } from '../platform.js';
import { CACHE_LINE, COPY, LANE, PASS, SIGNAL, TICKET_BITS } from './memory-map.js';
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
  /** Works on every pass until another piece is active, whose index it returns, or the generation changes: then −1. */
  serve(lane: number, generation: number): number;
}

/** About 50 µs: long enough to bridge two passes, short enough to leave a busy machine its cores. */
const SPINS_BEFORE_SLEEP = 100_000;

/** `stage` is the text of a function $stage with `STAGE_PARAMS`. */
export function compileModule(stage: string, shared: boolean): Promise<WebAssembly.Module> {
  return WebAssembly.compile(
    assemble(`${COPY_IMPORT} ${stage} ${measure()} ${COPY_RUNS} ${chunk()} ${WORK} ${shared ? SERVE : ''}`, { shared }),
  );
}

/** With less work than this in a stage, a run is mostly too short to repay a slower start of its threads. */
const NANOSECONDS_TO_ENABLE = 1e6;
let fused: boolean | undefined;

/** Whether a stage of this much work uses fused multiply-add. That never depends on what ran before. */
export function usesFusedMultiplyAdd({ enableRelaxedSimd }: Platform, nanoseconds: number): boolean {
  if (enableRelaxedSimd && nanoseconds < NANOSECONDS_TO_ENABLE) return false;
  enableRelaxedSimd?.();
  fused ||= hasFusedMultiplyAdd();
  return fused;
}

/** Drafts of relaxed SIMD took the operands in another order, so the instruction is tried, not just validated. */
function hasFusedMultiplyAdd(): boolean {
  const operands = [2, 3, 5].map((value) => `(v128.const f64x2 ${value} ${value})`).join('');
  const probe = assemble(`(func (export "run") (result f64) (f64x2.extract_lane 0 (f64x2.relaxed_madd ${operands})))`);
  if (!WebAssembly.validate(probe)) return false;
  return (new WebAssembly.Instance(new WebAssembly.Module(probe)).exports.run as () => number)() === 11;
}

const laneAt = (name: string) => plus(int(LANE.first), times(get(name), LANE.bytes));
const atomic = (address: number) => `(i32.atomic.load ${int(address)})`;

/** A module sees one memory, so the host copies between them. */
const COPY_IMPORT = `(func $copy (import "host" "copy") ${params(['piece', 'from', 'to', 'length'])})`;

const COPY_RUNS = `(func $copyRuns ${params(['chunk'])} ${locals('i32', ['at', 'last'])}
  ${set('at', plus(field('copies'), times(get('chunk'), COPY.perChunk * COPY.bytes)))}
  ${set('last', plus(get('at'), int(COPY.perChunk * COPY.bytes)))}
  ${when(below(field('copiesEnd'), get('last')), set('last', field('copiesEnd')))}
  ${repeat(
    `(call $copy ${loadInt(get('at'), COPY.piece)} ${loadInt(plus(get('at'), times(field('copiedRegister'), 4)), COPY.from)}
       ${loadInt(get('at'), COPY.to)} ${loadInt(get('at'), COPY.length)}) ${advance('at', COPY.bytes)}`,
    below(get('at'), get('last')),
  )})`;

/** The largest magnitude, kept in the lane's record. A maximum has the same bits in any order. */
function measure(): string {
  const absorb = `${set('largest', `(f64x2.pmax ${get('largest')} (f64x2.abs ${get('value')}))`)}
    ${set('invalid', `(v128.or ${get('invalid')} (f64x2.ne ${get('value')} ${get('value')}))`)}`;
  const lane = (k: number) => `(f64x2.extract_lane ${k} ${get('largest')})`;
  const found = `(select (f64.const inf) (f64.max ${lane(0)} ${lane(1)}) (v128.any_true ${get('invalid')}))`;
  return `(func $measure ${params(['at', 'last', 'record'])} ${locals('v128', ['value', 'largest', 'invalid'])}
    ${advance('last', -8)}
    ${set('value', splat(get('last')))} ${absorb}
    ${when(
      below(get('at'), get('last')),
      repeat(`${set('value', load(get('at')))} ${absorb} ${advance('at', 16)}`, below(get('at'), get('last'))),
    )}
    (f64.store offset=${LANE.magnitude} ${get('record')}
      (f64.max ${found} (f64.load offset=${LANE.magnitude} ${get('record')}))))`;
}

/** A chunk is a range of nodes of one member. */
function chunk(): string {
  const scratch = plus(field('scratch'), `(i32.mul ${get('lane')} ${field('scratchBytes')})`);
  const addressIn = (register: 'input' | 'output', next: number) =>
    plus(plus(field(register), get('member')), loadInt(get('entry'), 8 * next + 4));
  // Lines that another core has read must be won back before they are written. A tight loop asks for many at once.
  const claimOutput = `${set('at', addressIn('output', 0))} ${set('last', addressIn('output', 1))}
    ${repeat(`(i32.store ${get('at')} ${loadInt(get('at'))}) ${advance('at', CACHE_LINE)}`, below(get('at'), get('last')))}`;
  const stage = `${when(below(int(1), field('lanes')), claimOutput)} (call $stage ${get('member')} ${[0, 8, 4, 12].map((word) => loadInt(get('entry'), word)).join('')} ${scratch})`;
  return `(func $chunk ${params(['chunk', 'lane'])} ${locals('i32', ['member', 'entry', 'at', 'last'])}
    ${when(`(i32.eq ${field('pass')} ${int(PASS.copy)})`, `(call $copyRuns ${get('chunk')}) (return)`)}
    ${set('member', `(i32.mul (i32.div_u ${get('chunk')} ${field('chunksPerMember')}) ${field('memberBytes')})`)}
    ${set('entry', plus(field('chunks'), times(`(i32.rem_u ${get('chunk')} ${field('chunksPerMember')})`, 8)))}
    ${when(`(i32.eq ${field('pass')} ${int(PASS.measure)})`, `(call $measure ${addressIn('input', 0)} ${addressIn('input', 1)} ${laneAt('lane')})`, stage)})`;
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

const SERVE = `(func (export "serve") ${params(['lane', 'generation'])} (result i32) ${locals('i32', ['pass', 'spins'])}
  (loop $passes
    ${set('pass', atomic(SIGNAL.pass))}
    ${when(`(i32.ne ${atomic(SIGNAL.generation)} ${get('generation')})`, `(return ${int(-1)})`)}
    ${when(`(i32.ne ${atomic(SIGNAL.activePiece)} ${field('piece')})`, `(return ${atomic(SIGNAL.activePiece)})`)}
    (call $work ${get('lane')} ${get('generation')})
    ${set('spins', int(0))}
    ${repeat(
      `(br_if $passes (i32.ne ${atomic(SIGNAL.pass)} ${get('pass')})) ${advance('spins', 1)}`,
      below(get('spins'), int(SPINS_BEFORE_SLEEP)),
    )}
    (drop (i32.atomic.rmw.add ${int(SIGNAL.sleepers)} ${int(1)}))
    (drop (memory.atomic.wait32 ${int(SIGNAL.pass)} ${get('pass')} (i64.const -1)))
    (drop (i32.atomic.rmw.sub ${int(SIGNAL.sleepers)} ${int(1)}))
    (br $passes))
  (unreachable))`;
