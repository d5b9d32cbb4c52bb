import type { Drive } from '../../model/model.js';
import type { Instruction, Stage } from '../backend.js';
import { noSamples, otherRegisters, type Stepper, type StepperSetting } from './stepper.js';

/** An unstable step grows so fast that single precision overflows soon after this many. */
const STEPS_BETWEEN_MEASUREMENTS = 4;
const ROUNDING = 1e-9;

/** Classical RK4. Each interval between two requested times is cut into equal steps of at most `longest`. */
export function rungeKuttaStepper(setting: StepperSetting, longest: number, drives: Drive[]): Stepper {
  const { backend, times, derivatives, blockStages } = setting;
  const fieldsAt = (time: number) => drives.map(({ field }) => field(time));

  return async (position, register) => {
    const program: Instruction[] = [];
    let { time, sampled } = position;
    let steps = 0;
    while (sampled < times.length && 4 * steps < blockStages) {
      const left = Math.ceil((times[sampled] - time) / longest - ROUNDING);
      if (left > 0) {
        const length = (times[sampled] - time) / left;
        const fields = [0, 0.5, 1].map((part) => fieldsAt(time + part * length));
        program.push(...(drives.length > 0 ? drivenStep(register, length, fields) : steadyStep(register, length)));
        if (++steps % STEPS_BETWEEN_MEASUREMENTS === 0) program.push({ op: 'measure', register });
        time += length;
      }
      if (left <= 1) {
        time = times[sampled++];
        program.push(...recording(register, derivatives, fieldsAt(time)));
      }
    }
    program.push({ op: 'measure', register });
    // The state is updated in place, so a block is never abandoned half-way.
    const { records, magnitudes } = await backend.execute(program);
    const samples = noSamples(derivatives);
    records.forEach((record, k) => {
      samples[k % (derivatives + 1)].push(record);
    });
    const magnitude = magnitudes.reduce((most, one) => Math.max(most, one));
    return { position: { time, sampled, magnitude, memory: [] }, register, samples, applications: 4 * steps };
  };
}

function stage(output: number, base: number, scale: number, input: number, more?: Partial<Stage>): Stage {
  return { op: 'stage', input, output, base, scale, shift: 0, baseWeight: 1, ...more };
}

/** y + hL(y + h/2 L(y + h/3 L(y + h/4 Ly))) */
function steadyStep(y: number, h: number): Stage[] {
  const [a, b] = otherRegisters(y);
  return [stage(a, y, h / 4, y), stage(b, y, h / 3, a), stage(a, y, h / 2, b), stage(y, y, h, a)];
}

/** y += (Y₂ + 2Y₃ + Y₄ − 4y)/3 + h/6 L Y₄. The inexact third weighs only the increment, so it cannot bias the trace. */
function drivenStep(y: number, h: number, [start, middle, end]: number[][]): Stage[] {
  const [a, b, change] = otherRegisters(y);
  return [
    stage(a, y, h / 2, y, { fields: start, sum: { register: change, keep: 0, input: -4, output: 1 } }),
    stage(b, y, h / 2, a, { fields: middle, sum: { register: change, keep: 1, input: 0, output: 2 } }),
    stage(a, y, h, b, { fields: middle, sum: { register: change, keep: 1, input: 0, output: 1 } }),
    stage(b, change, h / 6, a, { fields: end, baseWeight: 1 / 3, sum: { register: y, keep: 1, input: 0, output: 1 } }),
  ];
}

/** Records y, Ly and L²y, as far as they are wanted. */
function recording(y: number, derivatives: number, fields: number[]): Instruction[] {
  const registers = [y, ...otherRegisters(y)].slice(0, derivatives + 1);
  return registers.flatMap((register, k): Instruction[] => [
    ...(k > 0 ? [stage(register, y, 1, registers[k - 1], { baseWeight: 0, fields })] : []),
    { op: 'record', register },
  ]);
}
