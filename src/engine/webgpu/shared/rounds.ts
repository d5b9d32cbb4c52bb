import reportSource from '../../../../shaders/shared/report.wgsl?raw';
import entrySource from '../../../../shaders/shared/stage.wgsl?raw';
import type { Instruction, Readings, Stage } from '../../backend.js';
import { Pace } from '../../gpu/pace.js';
import { Pacer } from '../../pacing.js';
import { Allocator } from '../allocator.js';
import { USAGE } from '../connection.js';
import { bindGroupOf, type Kernel, READ, WRITTEN } from '../kernels.js';
import type { Host } from '../resident.js';
import { addReading, type Expected, MOST_DISPATCHES, ParameterBlock } from '../submission.js';
import { Arena } from './arena.js';

/** Of the buffer for all registers, and of that for all tables. */
const ARENA_BYTES = 2 ** 26;
const READINGS = 2 ** 20;
const MOST_ORDERS = 2 ** 15;
/** `Order` in both shaders. */
const ORDER_BYTES = 112;

/** What one row of workgroups does. */
export interface Order {
  threads: number;
  integers: number[];
  floats?: number[];
}

/** An equation in the arenas. */
export interface Tenant {
  kernel: Kernel;
  /** Products in one stage. */
  work: number;
  recordSize: number;
  stage(stage: Stage): Order;
  /** `offset` is where the result goes in the readings. */
  report(instruction: Exclude<Instruction, Stage>, offset: number): Order;
}

interface Running {
  tenant: Tenant;
  program: Instruction[];
  done: number;
  readings: Readings;
  signal: AbortSignal | undefined;
  resolve(readings: Readings): void;
  reject(error: unknown): void;
}

interface Plan {
  dispatches: { kernel: Kernel; orders: Order[] }[];
  expected: [Readings, Expected][];
  readings: number;
  work: number;
}

type Buffers = Record<'orders' | 'parameters' | 'readings' | 'transfer', GPUBuffer>;

/**
 * Carries out the programs of many small runs side by side. In each round, one dispatch takes the next stage of every
 * run, and another the records and measurements that follow. Each run has its own equation, steps and end.
 */
export class Rounds {
  readonly host: Host;
  readonly state: Arena;
  readonly tables: Arena;
  readonly #allocator: Allocator;
  readonly #buffers: Buffers;
  readonly #report: Kernel;
  readonly #bindGroups = new Map<Kernel, GPUBindGroup>();
  readonly #orders = new ParameterBlock(ORDER_BYTES, MOST_ORDERS);
  readonly #parameters: ParameterBlock;
  readonly #running = new Set<Running>();
  readonly #pace = new Pace();
  #busy = false;

  static async open(host: Host): Promise<Rounds> {
    const allocator = new Allocator(host.connection, 2 * ARENA_BYTES);
    const stride = host.connection.device.limits.minUniformBufferOffsetAlignment;
    const arena = async () => new Arena(await allocator.empty(Math.min(ARENA_BYTES, host.sizes.bindingBytes)));
    try {
      const report = await host.compiler.kernel(reportSource, [READ, READ, READ, WRITTEN]);
      return new Rounds(host, allocator, report, [await arena(), await arena()], {
        orders: await allocator.empty(ORDER_BYTES * MOST_ORDERS),
        parameters: await allocator.empty(stride * MOST_DISPATCHES, USAGE.uniform | USAGE.copyTo),
        readings: await allocator.empty(4 * READINGS),
        transfer: await allocator.empty(4 * READINGS, USAGE.mapRead | USAGE.copyTo),
      });
    } catch (error) {
      allocator.release();
      throw error;
    }
  }

  private constructor(host: Host, allocator: Allocator, report: Kernel, arenas: Arena[], buffers: Buffers) {
    this.host = host;
    [this.state, this.tables] = arenas;
    this.#allocator = allocator;
    this.#buffers = buffers;
    this.#report = report;
    this.#parameters = new ParameterBlock(buffers.parameters.size / MOST_DISPATCHES, MOST_DISPATCHES);
    this.#bind(report, [buffers.orders, this.tables.buffer, this.state.buffer, buffers.readings]);
  }

  /** Compiles the code of a `StageKernel` for the arenas. */
  async compile(code: string): Promise<Kernel> {
    const placed = code
      .replace(/\b(input|base|output|sum)\[/g, 'state[places.$1 + ')
      .replace(/\b(matrices|entries|rows|links)\[/g, '$1[places.$1 + ');
    const kernel = await this.host.compiler.kernel(placed + entrySource, [...Array(6).fill(READ), WRITTEN], { OWN: 1 });
    this.#bind(kernel, [this.#buffers.orders, ...Array(5).fill(this.tables.buffer), this.state.buffer]);
    return kernel;
  }

  execute(tenant: Tenant, program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    return new Promise((resolve, reject) => {
      const readings = { records: [], magnitudes: [] };
      this.#running.add({ tenant, program, done: 0, readings, signal, resolve, reject });
      if (!this.#busy) void this.#work();
    });
  }

  release(): void {
    this.#allocator.release();
  }

  #bind(kernel: Kernel, buffers: GPUBuffer[]): void {
    if (this.#bindGroups.has(kernel)) return;
    const parameters = { buffer: this.#buffers.parameters, size: this.#parameters.stride };
    this.#bindGroups.set(kernel, bindGroupOf(this.host.connection.device, kernel, parameters, buffers));
  }

  async #work(): Promise<void> {
    this.#busy = true;
    while (this.#running.size > 0) {
      // The runs that have just had their readings get time to bring their next programs.
      await new Pacer().pause();
      const runs = [...this.#running];
      const failure = await this.#submit(runs.filter(({ signal }) => !signal?.aborted)).then(
        () => undefined,
        (error) => error,
      );
      for (const run of runs) {
        if (failure || run.signal?.aborted) run.reject(failure ?? run.signal?.reason);
        else if (run.done === run.program.length) run.resolve(run.readings);
        else continue;
        this.#running.delete(run);
      }
    }
    this.#busy = false;
  }

  async #submit(runs: Running[]): Promise<void> {
    const plan = this.#plan(runs);
    const bytes = 4 * Math.max(plan.readings, 1);
    const sent = performance.now();
    await this.host.connection.fetch(
      () => this.#encode(plan, bytes),
      this.#buffers.transfer,
      bytes,
      (values) => {
        this.#pace.finished(plan.work, performance.now() - sent);
        for (const [readings, expected] of plan.expected) addReading(readings, values, expected);
      },
    );
  }

  /** As many rounds as one submission has room and time for. */
  #plan(runs: Running[]): Plan {
    const plan: Plan = { dispatches: [], expected: [], readings: 0, work: 0 };
    let count = 0;
    while (plan.work < this.#pace.budget && plan.dispatches.length + runs.length < MOST_DISPATCHES) {
      const stages = new Map<Kernel, Order[]>();
      const reports: Order[] = [];
      const before = count;
      for (const run of runs) {
        const { tenant, program } = run;
        const stage = program[run.done];
        if (stage?.op === 'stage' && count < MOST_ORDERS) {
          const orders = stages.get(tenant.kernel) ?? [];
          stages.set(tenant.kernel, orders);
          orders.push(tenant.stage(stage));
          plan.work += tenant.work;
          run.done++;
          count++;
        }
        for (let next = program[run.done]; next && next.op !== 'stage'; next = program[++run.done], count++) {
          const size = next.op === 'record' ? tenant.recordSize : 1;
          if (count >= MOST_ORDERS || plan.readings + size > READINGS) break;
          reports.push(tenant.report(next, plan.readings));
          plan.expected.push([run.readings, { op: next.op, offset: plan.readings, size }]);
          plan.readings += size;
        }
      }
      if (count === before) break;
      for (const [kernel, orders] of stages) plan.dispatches.push({ kernel, orders });
      if (reports.length > 0) plan.dispatches.push({ kernel: this.#report, orders: reports });
    }
    return plan;
  }

  #encode({ dispatches }: Plan, bytes: number): void {
    const { connection, sizes } = this.host;
    const { queue } = connection.device;
    const { orders: orderBuffer, parameters, readings, transfer } = this.#buffers;
    const { stride } = this.#parameters;
    const encoder = connection.device.createCommandEncoder();
    encoder.clearBuffer(readings, 0, bytes);
    const pass = encoder.beginComputePass();
    let count = 0;
    for (const [k, { kernel, orders }] of dispatches.entries()) {
      this.#parameters.set(k, { integers: [count] });
      for (const order of orders) this.#orders.set(count++, order);
      const threads = orders.reduce((most, order) => Math.max(most, order.threads), 1);
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, this.#bindGroups.get(kernel), [k * stride]);
      pass.dispatchWorkgroups(Math.ceil(threads / sizes.workgroupSize), orders.length);
    }
    pass.end();
    encoder.copyBufferToBuffer(readings, 0, transfer, 0, bytes);
    if (count > 0) {
      queue.writeBuffer(parameters, 0, this.#parameters.bytes, 0, dispatches.length * stride);
      queue.writeBuffer(orderBuffer, 0, this.#orders.bytes, 0, count * ORDER_BYTES);
    }
    queue.submit([encoder.finish()]);
  }
}
