// The third-order response. Its three times are separated, so that the work is their sum and not their product:
//
//   - the first pulse's kets are propagated forwards over t₁, once;
//   - the detection is propagated backwards over t₃, once, by the adjoint equation;
//   - only the skeleton of the t₁ states is propagated over t₂, and met with the skeleton of the detections.
//
// The mean site energy is left out throughout, and the dipoles are scaled to Σ|μ|² = 1.

import { estimateApplications } from '../../engine/stepper/choose.js';
import { adjointEquation } from '../../hierarchy/block-algebra.js';
import { layOut } from '../../hierarchy/layout.js';
import { restrictToBlock } from '../../hierarchy/restrict.js';
import { openSystemOf } from '../../run/discretisation.js';
import type { TaskContext } from '../../run/task.js';
import { type Extent, stageCosts } from './cost.js';
import { type Excitons, levelsOf, withExcitons } from './excitons.js';
import { type Detection, Intervals } from './intervals.js';
import { type Response, silence } from './pathways.js';
import {
  beforeThirdPulse,
  bleachedKets,
  excitedStates,
  groundStates,
  ketsOf,
  onComplexKets,
  raisedExciton,
  raisedGround,
  stimulatedKets,
} from './pulses.js';
import { type ComplexVector, conjugated } from './skeleton.js';
import { Stages } from './stages.js';

/** What the skeletons may leave out, as a share of `tolerance`, and at the least in single precision. */
const SKELETON_SHARE = 1e-4;
const SINGLE_PRECISION = 3e-6;
/** A step in time must err by less than a skeleton, or its errors would be taken for signal. */
const STEP_SHARE = 0.03;

export async function simulateResponse(context: TaskContext<unknown>, extent: Extent): Promise<Response> {
  const { model, discretisation, job } = context;
  const { orientations, times, waits } = extent;
  const heom = await context.heom();
  const silent = silence(waits.length, times.length);
  if (!discretisation || orientations.components.length === 0) return silent;

  const sites = model.hamiltonian.size;
  const system = openSystemOf(model, discretisation);
  const equationOn = (manifolds: Excitons[]) =>
    layOut(withExcitons(system, manifolds), 'density', heom.layout.tree).equation;
  const coherence = (upper: Excitons, lower: Excitons) => {
    const [rows, columns] = levelsOf(sites, [upper, lower]);
    return restrictToBlock(equationOn([upper, lower]), rows, columns);
  };
  const accuracy = Math.max(
    SKELETON_SHARE * Math.min(job.tolerance, 0.01),
    heom.precision === 'single' ? SINGLE_PRECISION : 0,
  );
  const end = times[times.length - 1];
  const costs = stageCosts(extent, estimateApplications(heom.equation.spectrum, end, job.time?.step) / end);
  const stages = new Stages(context, heom.session, costs, STEP_SHARE * accuracy);
  const intervals = new Intervals(stages, extent, accuracy, heom.session.backend.name === 'cpu' ? 'cpu' : 'gpu');

  const optical = coherence(1, 0);
  const dipoles = orientations.axes.map(raisedGround);
  const pumped = await intervals.scan('first pulse', optical, dipoles, ketsOf);
  const emitted = await intervals.scan('emission', adjointEquation(optical), dipoles, ketsOf);
  const emission = (weightsOn: (ket: ComplexVector) => ComplexVector) => ({
    states: emitted.states.map(weightsOn),
    weights: emitted.weights.map(conjugated),
  });
  const { gsb = [] } = await intervals.wait(
    'ground state',
    equationOn([0]),
    pumped,
    (kets) => groundStates(kets, orientations),
    [{ pathway: 'gsb', ...emission(conjugated), thirdPulse: (state) => bleachedKets(state, orientations) }],
  );

  const detections: Detection[] = [
    { pathway: 'se', ...emission(onComplexKets), thirdPulse: (state) => stimulatedKets(state, orientations) },
  ];
  if (sites > 1) {
    const absorbed = await intervals.scan(
      'excited-state absorption',
      adjointEquation(coherence(2, 1)),
      orientations.axes.map(raisedExciton),
      (blocks) => beforeThirdPulse(blocks, orientations),
    );
    detections.push({ pathway: 'esa', ...absorbed, thirdPulse: (state) => state });
  }
  const completed = ({ se = [], esa = silent.esa }: Partial<Response>): Response => ({
    gsb: gsb.slice(0, se.length),
    se,
    esa: esa.slice(0, se.length),
  });
  const onProgress = (sofar: Partial<Response>) => sofar.se && context.onStop(() => completed(sofar));
  const excite = (kets: ComplexVector) => excitedStates(kets, orientations);
  return completed(await intervals.wait('excited state', heom.equation, pumped, excite, detections, onProgress));
}
