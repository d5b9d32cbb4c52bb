import { TooLargeError } from '../../../errors.js';
import { type AnyEquation, driveCountOf, nodeOffset, probedSize, stateSize } from '../../../hierarchy/blocks.js';
import { type Batch, REGISTERS } from '../../backend.js';
import type { Resident } from '../../gpu/driver.js';
import { USAGE } from '../connection.js';
import { BASE, stageParameters } from '../dispatches.js';
import type { StageKernel } from '../stages/kernel.js';
import type { Rounds, Tenant } from './rounds.js';

/** An order has room for three fields. A larger state fills a GPU alone. */
const MOST = { drives: 3, reals: 2 ** 18, recordSize: 2 ** 16 };
const TABLES = ['matrices', 'entries', 'rows', 'links'] as const;

/** Puts an equation in the arenas. The kernel must store states in the host's order. */
export async function loadShared(
  rounds: Rounds,
  kernel: StageKernel,
  equation: AnyEquation,
  batch: Batch,
): Promise<Resident> {
  const { connection } = rounds.host;
  const { device } = connection;
  const stride = stateSize(equation);
  const reals = batch.members * stride;
  const recordSize = batch.members * probedSize(equation, batch.probes);
  if (driveCountOf(equation) > MOST.drives || reals > MOST.reals || recordSize > MOST.recordSize) throw noRoom();
  const compiled = await rounds.compile(kernel.code);

  const all = { first: 0, count: equation.nodes };
  const graph = kernel.graph({ nodes: all, into: all, from: all, linkWords: 0 });
  const contents = [...TABLES.map((name) => ({ ...kernel, ...graph })[name]), probedReals(equation, batch)];
  const state = rounds.state.take(REGISTERS * reals);
  const regions = contents.flatMap(({ length }) => rounds.tables.take(length) ?? []);
  const release = () => {
    if (state) rounds.state.give(state);
    for (const region of regions) rounds.tables.give(region);
  };
  if (!state || regions.length < contents.length) {
    release();
    throw noRoom();
  }
  await connection.checked(() => {
    for (const [k, words] of contents.entries()) {
      if (words.length > 0) device.queue.writeBuffer(rounds.tables.buffer, 4 * regions[k].start, words);
    }
  });

  const { valueSize, elementWords } = kernel;
  const threads = kernel.threads(all);
  const tablePlaces = TABLES.map((name, k) => regions[k].start / elementWords[name]);
  const shape = [0, batch.members * threads, threads, equation.nodes, stride / valueSize, stride / valueSize];
  const startOf = (register: number, member = 0) => state.start + register * reals + member * stride;
  const tenant: Tenant = {
    kernel: compiled,
    work: batch.members * threads * kernel.cost,
    recordSize,
    stage(stage) {
      const places = [stage.input, stage.base, stage.output, stage.sum?.register ?? 0].map(
        (r) => startOf(r) / valueSize,
      );
      const { integers, floats } = stageParameters(stage, shape, stage.baseWeight ? BASE.apart : BASE.none, [0, 0]);
      return { threads: shape[1], integers: [...places, ...tablePlaces, ...integers], floats };
    },
    report({ op, register }, offset) {
      const [count, measured] = op === 'record' ? [recordSize, 0] : [Math.ceil(reals / 64), reals];
      return { threads: count, integers: [count, startOf(register), offset, regions[TABLES.length].start, measured] };
    },
  };

  return {
    release,
    execute: (program, signal) => rounds.execute(tenant, program, signal),
    write: (register, member, values, first) =>
      connection.checked(() => {
        const given = values.subarray(0, stride - (first ?? 0));
        const padded = new Float32Array(first === undefined ? stride : given.length);
        padded.set(given);
        const offset = 4 * (startOf(register, member) + (first ?? 0));
        if (padded.length > 0) device.queue.writeBuffer(rounds.state.buffer, offset, padded);
      }),
    async read(register, member, first = 0, count = Infinity) {
      const bytes = 4 * Math.min(count, stride - first);
      if (bytes <= 0) return new Float64Array();
      const transfer = await connection.checked(() =>
        device.createBuffer({ size: bytes, usage: USAGE.mapRead | USAGE.copyTo }),
      );
      const copy = () => {
        const encoder = device.createCommandEncoder();
        encoder.copyBufferToBuffer(rounds.state.buffer, 4 * (startOf(register, member) + first), transfer, 0, bytes);
        device.queue.submit([encoder.finish()]);
      };
      return connection
        .fetch(copy, transfer, bytes, (values) => new Float64Array(values))
        .finally(() => transfer.destroy());
    },
  };
}

/** Where in a register each real of a record lies. */
function probedReals(equation: AnyEquation, { members, probes }: Batch): Uint32Array<ArrayBuffer> {
  const reals: number[] = [];
  for (let member = 0; member < members; member++) {
    for (const node of probes) {
      const end = nodeOffset(equation, node + 1);
      for (let real = nodeOffset(equation, node); real < end; real++) reals.push(member * stateSize(equation) + real);
    }
  }
  return Uint32Array.from(reals);
}

function noRoom(): TooLargeError {
  return new TooLargeError('hierarchy', 'it is too large to share the GPU with other runs', 'Run it alone');
}
