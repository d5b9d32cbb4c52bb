import { describeBytes } from '../../engine/footprint.js';
import { grouped } from '../../input/wording.js';
import { duration } from '../../output/text.js';
import type { Plan } from '../../run/plan.js';
import { callout, make, readouts } from '../dom.js';

export const BACKEND_NAMES = { cpu: 'Processor', webgpu: 'WebGPU', webgl: 'WebGL2' };

/** What a run would take. */
export function describePlan(plan: Plan): HTMLElement[] {
  const { hierarchy, provisional, seconds, runs } = plan;
  const about = provisional ? '≈ ' : '';
  const remarks = [
    `${plan.device}.`,
    provisional && 'The run converges the hierarchy, so its size is a first guess.',
    runs > 1 && `${grouped(runs)} runs; the size is that of the first.`,
  ];
  return [
    readouts([
      ['ADOs', hierarchy ? about + grouped(plan.ados) : 'none'],
      ['Memory', hierarchy ? about + describeBytes(plan.bytes) : '–'],
      ['Time', seconds === null ? '–' : `≈ ${duration(Number(seconds.toPrecision(1)))}`],
      ['Device', BACKEND_NAMES[plan.backend]],
    ]),
    make('p', { className: 'hint' }, remarks.filter(Boolean).join(' ')),
    ...plan.warnings.map((warning) => callout('warning', warning)),
  ];
}
