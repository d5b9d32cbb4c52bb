import type { Drive } from '../../model/model.js';
import type { Instruction, Stage } from '../backend.js';
import { stretchFrom } from './fields.js';
import { noSamples, otherRegisters, recording, type Stepper, type StepperSetting, stage } from './stepper.js';

/** An unstable step grows so fast that single precision overflows soon after this many. */
const STEPS_BETWEEN_MEASUREMENTS = 4;
const ROUNDING = 1e-9;

/** Classical RK4. Each interval between requested times and breaks of fields is cut into equal steps of at most `longest`. */
export function rungeKuttaStepper(setting: StepperSetting, longest: number, drives: Drive[]): Stepper {
  const { backend, times, derivatives, blockStages } = setting;
  // A pinned step takes no notice of where a pulse starts and ends.
  const unbounded = drives.map((drive) => ({ ...drive, window: undefined }));

  return async (position, register) => {
    const program: Instruction[] = [];
    let { time, sampled } = position;
    let steps = 0;
    while (sampled < times.length && 4 * steps < blockStages) {
      const { until, at: fieldsAt } = stretchFrom(unbounded, time);
      const stop = Math.min(until, times[sampled]);
      const left = Math.ceil((stop - time) / longest - ROUNDING);
      if (left > 0) {
        const length = (stop - time) / left;
        const fields = [0, 0.5, 1].map((part) => fieldsAt(time + part * length));
        program.push(...(drives.length > 0 ? drivenStep(register, length, fields) : steadyStep(register, length)));
        if (++steps % STEPS_BETWEEN_MEASUREMENTS === 0) program.push({ op: 'measure', register });
        time += length;
      }
      if (left <= 1) time = stop;
      if (time === times[sampled]) {
        sampled++;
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
