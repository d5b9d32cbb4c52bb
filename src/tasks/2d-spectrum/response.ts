// The third-order response. Its three times are separated, so that the work is their sum and not their product:
//
//   - the first pulse's kets are propagated forwards over t₁, once;
//   - the detection is propagated backwards over t₃, once, by the adjoint equation;
//   - only the skeleton of the t₁ states is propagated over t₂, and met with the skeleton of the detections.
//
// The mean site energy is left out throughout, and the dipoles are scaled to Σ|μ|² = 1.

import { adjointEquation } from '../../hierarchy/block-algebra.js';
import { layOut } from '../../hierarchy/layout.js';
import { restrictToBlock } from '../../hierarchy/restrict.js';
import { innerProducts } from '../../math/long-vectors.js';
import { accumulate } from '../../math/real-matrix.js';
import { openSystemOf } from '../../run/discretisation.js';
import type { TaskContext } from '../../run/task.js';
import { type ComplexVector, conjugated } from './complex-vector.js';
import type { Extent } from './cost.js';
import { type Excitons, levelsOf, withExcitons } from './excitons.js';
import { type Pathway, type Response, silence } from './pathways.js';
import {
  beforeThirdPulse,
  bleachedKets,
  excitedStates,
  groundStates,
  ketsOf,
  onComplexKets,
  raisedExciton,
  raisedGround,
  type State,
  stimulatedKets,
} from './pulses.js';
import { type History, scan } from './scan.js';
import { Stages } from './stages.js';
import { type Detection, wait } from './waiting.js';

const rowsOf = (detections: ComplexVector[]) => detections.flatMap(({ re, im }) => [re, im]);

/** The bleach and the stimulated emission both end as kets. `weightsOf` writes ⟨w| for the form that those have. */
function detectionOfKets(
  pathway: Pathway,
  { states, weights }: History,
  weightsOf: (ket: ComplexVector) => ComplexVector,
  thirdPulse: (state: State) => Float64Array,
): Detection {
  const rows = rowsOf(states.map(weightsOf));
  return { pathway, weights: weights.map(conjugated), signals: (all) => innerProducts(all.map(thirdPulse), rows) };
}

/** The excited-state absorption, whose detection has been taken back through the third pulse. */
function detectionOfStates({ states, weights }: History): Detection {
  const rows = rowsOf(states);
  const signals = (all: State[]) =>
    all[0]
      .map(({ length }, k) =>
        innerProducts(
          all.map((state) => state[k]),
          rows.map((row) => row.subarray(k * length, (k + 1) * length)),
        ),
      )
      .reduce((sum, part) => accumulate(sum, part));
  return { pathway: 'esa', weights, signals };
}

export async function simulateResponse(context: TaskContext<unknown>, extent: Extent): Promise<Response> {
  const { model, discretisation } = context;
  const { orientations, times, waits } = extent;
  const heom = await context.heom();
  const silent = silence(waits.length, times.length);
  if (!discretisation || orientations.components.length === 0) return silent;

  const stages = new Stages(context, heom, extent);
  const sites = model.hamiltonian.size;
  const system = openSystemOf(model, discretisation);
  const equationOn = (manifolds: Excitons[]) =>
    layOut(withExcitons(system, manifolds), 'density', heom.layout.tree).equation;
  const coherence = (upper: Excitons, lower: Excitons) => {
    const [rows, columns] = levelsOf(sites, [upper, lower]);
    return restrictToBlock(equationOn([upper, lower]), rows, columns);
  };

  const optical = coherence(1, 0);
  const dipoles = orientations.axes.map(raisedGround);
  const pumped = await scan(stages, 'first pulse', optical, dipoles, ketsOf);
  const emitted = await scan(stages, 'emission', adjointEquation(optical), dipoles, ketsOf);

  const bleach = detectionOfKets('gsb', emitted, conjugated, (state) => bleachedKets(state, orientations));
  const returned = (kets: ComplexVector) => groundStates(kets, orientations);
  const { gsb = [] } = await wait(stages, 'ground state', equationOn([0]), pumped, returned, [bleach]);

  const detections = [detectionOfKets('se', emitted, onComplexKets, (state) => stimulatedKets(state, orientations))];
  if (sites > 1) {
    const [equation, raised] = [adjointEquation(coherence(2, 1)), orientations.axes.map(raisedExciton)];
    const keep = (blocks: Float64Array[]) => beforeThirdPulse(blocks, orientations);
    detections.push(detectionOfStates(await scan(stages, 'excited-state absorption', equation, raised, keep)));
  }
  const completed = ({ se = [], esa = silent.esa }: Partial<Response>): Response => ({
    gsb: gsb.slice(0, se.length),
    se,
    esa: esa.slice(0, se.length),
  });
  const onProgress = (sofar: Partial<Response>) => sofar.se && context.onStop(() => completed(sofar));
  const excited = (kets: ComplexVector) => excitedStates(kets, orientations);
  return completed(await wait(stages, 'excited state', heom.equation, pumped, excited, detections, onProgress));
}
