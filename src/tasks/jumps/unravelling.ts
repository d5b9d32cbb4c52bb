import { RunError } from '../../errors.js';
import { complex } from '../../math/complex.js';
import { type ComplexMatrix, diagonal, realDiagonalOf, scaled } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import { integralWeights } from '../../math/panel.js';
import { Random } from '../../math/random.js';
import { combination } from '../../solvers/secular/combination.js';
import { inBasis } from '../../solvers/secular/couplings.js';
import { type DensityState, masterEquation } from '../../solvers/secular/master-equation.js';
import { blame } from '../../solvers/secular/positivity.js';
import { onSites, type Rates, type SecularSystem } from '../../solvers/secular/secular.js';
import { type Frame, MOST_SITES_WITH_RHO, type SecularSolver, type SolverState } from '../../solvers/secular/solver.js';
import { endOf, type Group, ketAlong } from './ket.js';
import { densityCounts, estimate, excitonCounts, siteCounter } from './measure.js';
import { type JumpCounts, JumpStep } from './step.js';

/** Reverse jumps tie members together, so errors come from the spread between this many independent ensembles. */
const BATCHES = 32;
/** Steps for each radian of the highest Bohr frequency, and for each decay time. */
const STEPS_PER = { radian: 4, decay: 12 };
/** A population is negative once it is this many standard errors below zero. */
const SIGNIFICANT = 4;
/** For the time average on the sites, a superposition of w excitons is measured in this many out of w steps. */
const SAMPLED_WIDTH = 2;
/** The most members there or owed, as a multiple of those asked for. */
const MOST_GROWTH = 100;

interface Batch {
  groups: Group[];
  random: Int32Array;
  /** The latest counts on the sites, then on the excitons, and their integrals over time. */
  counts: number[];
  integrals: number[];
}

export interface EnsembleState extends SolverState {
  batches: Batch[];
  jumps: JumpCounts;
  /** When each exciton's population was last seen at or above zero. */
  lastPositive: number[];
  witness?: DensityState;
}

/** The secular equation as an ensemble of state vectors. `initial` is a density matrix of any trace, in the site basis. */
export class Unravelling implements SecularSolver<EnsembleState> {
  /** By batch. */
  private readonly members: number[];
  private readonly trace: number;
  /** Sampling noise hides a slight loss of positivity, so in a small system the mean of the ensemble is watched exactly. */
  private readonly witness?: SecularSolver<DensityState>;

  constructor(
    private readonly system: SecularSystem,
    private readonly initial: ComplexMatrix,
    private readonly total: number,
    private readonly seed: number,
  ) {
    const batches = Math.min(BATCHES, total);
    this.members = Array.from({ length: batches }, (_, k) => Math.floor((total + k) / batches));
    this.trace = realDiagonalOf(initial).reduce((a, b) => a + b);
    if (system.size <= MOST_SITES_WITH_RHO) this.witness = masterEquation(system, initial);
  }

  start(): { state: EnsembleState; frame: Frame } {
    const { system } = this;
    const { size } = system;
    const { values, vectors } = hermitianEigen(inBasis(system.basis, this.initial));
    const kets = values.map((_, k) =>
      ketAlong(
        system,
        values.flatMap((_, row) => [vectors.re[row * size + k], vectors.im[row * size + k]]),
      ),
    );
    const onSite = siteCounter(system, 0);
    const batches = this.members.map((members, stream) => {
      const random = new Random(this.seed, stream);
      // Systematic sampling: each eigenvector gets its share of the members, rounded at random.
      let due = random.uniform();
      let given = 0;
      const groups = kets
        .map((ket, k) => {
          due += (members * Math.max(values[k], 0)) / this.trace;
          const count = (k === size - 1 ? members : Math.floor(due)) - given;
          given += count;
          return { ket, count };
        })
        .filter(({ count }) => count > 0);
      const counts = [...onSite(groups), ...excitonCounts(size, groups)];
      return { groups, random: random.state, counts, integrals: counts.map(() => 0) };
    });
    const state = {
      batches,
      jumps: { forward: 0, reverse: 0 },
      lastPositive: values.map(() => 0),
      witness: this.witness?.start().state,
    };
    return { state, frame: this.frameOf(state, 0) };
  }

  advance: SecularSolver<EnsembleState>['advance'] = async (before, { panel, until, times, reached }) => {
    const { system } = this;
    const state = { ...before, batches: [...before.batches], jumps: { ...before.jumps } };
    if (this.witness && state.witness && !state.loss) {
      state.witness = (await this.witness.advance(state.witness, { panel, until, times: [], reached })).state;
      state.loss = state.witness.loss;
    }
    const pace = Math.max(STEPS_PER.radian * system.energies[system.size - 1], STEPS_PER.decay * panel.activity);
    const weightsAt = (time: number) => integralWeights((time - panel.start) / panel.length, panel.length);
    const frames: Frame[] = [];
    let time = panel.start;
    for (const stop of times.at(-1) === until ? times : [...times, until]) {
      for (let left = Math.max(Math.ceil((stop - time) * pace), 1); left > 0; left--) {
        const end = left === 1 ? stop : time + (stop - time) / left;
        const earlier = weightsAt(time);
        const weights = weightsAt(end).map((weight, node) => weight - earlier[node]);
        // A sliver between a panel's edge and an output time is too short to have a mean.
        if (end - time > 1e-9 * panel.length) {
          const rates = combination(panel.rates, weights, 1 / (end - time));
          await this.step(state, rates, time, end, reached);
          this.watchExcitons(state, rates, end);
        }
        time = end;
      }
      if (frames.length < times.length) frames.push(this.frameOf(state, time));
    }
    return { state, frames };
  };

  private async step(
    state: EnsembleState,
    rates: Rates,
    from: number,
    to: number,
    reached: (time: number) => Promise<void>,
  ) {
    const { system } = this;
    const step = new JumpStep(system, rates, (from + to) / 2, to - from, state.jumps);
    const onSite = siteCounter(system, to);
    const random = new Random(0);
    let carried = 0;
    for (const [index, batch] of state.batches.entries()) {
      await reached(from);
      random.state.set(batch.random);
      const groups = step.advance(batch.groups, random);
      const counts = [...onSite(sampleOf(groups, random)), ...excitonCounts(system.size, groups)];
      const integrals = batch.integrals.map((sum, k) => sum + ((to - from) * (batch.counts[k] + counts[k])) / 2);
      state.batches[index] = { groups, random: random.state.slice(), counts, integrals };
      for (const { count } of groups) carried += Math.abs(count);
    }
    if (carried > MOST_GROWTH * Math.max(this.total, BATCHES)) {
      throw new RunError(
        `Near t = ${Number(to.toPrecision(4))} the rates have been negative for so long that reverse jumps owe ${MOST_GROWTH / 2} times the ensemble${state.loss ? `; positivity was lost at t = ${Number(state.loss.time.toPrecision(4))}` : ''}. Use the redfield task.`,
      );
    }
  }

  /** Positivity is lost when reverse jumps go on drawing from an exciton that is empty (Breuer and Piilo 2009). */
  private watchExcitons(state: EnsembleState, rates: Rates, time: number): void {
    if (state.loss || this.witness) return;
    const { mean, error } = estimate(
      state.batches.map(({ counts }) => counts.slice(this.system.size)),
      this.members,
    );
    state.lastPositive = state.lastPositive.map((last, k) => (mean[k] < 0 ? last : time));
    const emptied = mean.findIndex((value, k) => value < -SIGNIFICANT * Math.max(error[k], 2 / this.total));
    if (emptied < 0) return;
    const exciton = mean.map((_, k) => complex(k === emptied ? 1 : 0));
    state.loss = blame(this.system, rates, diagonal(mean), exciton, state.lastPositive[emptied]);
  }

  /** The mean of |ψ⟩⟨ψ|, on the sites. */
  private densityOf({ batches }: EnsembleState, time: number): ComplexMatrix {
    const sum = densityCounts(
      this.system.size,
      batches.flatMap(({ groups }) => groups),
    );
    return onSites(this.system, scaled(sum, this.trace / this.total), time);
  }

  private frameOf(state: EnsembleState, time: number): Frame {
    const { system } = this;
    const { size } = system;
    const onSite = siteCounter(system, time);
    const sums = state.batches.map(({ groups, counts, integrals }) => [
      ...onSite(groups),
      ...counts.slice(size),
      ...(time > 0 ? integrals.map((sum) => sum / time) : counts),
    ]);
    const { mean, error } = estimate(sums, this.members);
    const split = (values: number[]) => {
      const part = (k: number) => values.slice(k * size, (k + 1) * size).map((value) => value * this.trace);
      return { sites: part(0), excitons: part(1), meanSites: part(2), meanExcitons: part(3) };
    };
    const rho = size <= MOST_SITES_WITH_RHO ? this.densityOf(state, time) : undefined;
    return { ...split(mean), errors: split(error), rho };
  }
}

/** An unbiased sample that costs each member O(N) to measure on the sites, instead of O(N²). */
function sampleOf(groups: Group[], random: Random): Group[] {
  const sample: Group[] = [];
  for (const group of groups) {
    const { ket, count } = group;
    const chance = (SAMPLED_WIDTH * Math.abs(count)) / (endOf(ket) - ket.first);
    if (chance >= 1) sample.push(group);
    else if (random.uniform() < chance) sample.push({ ket, count: count / chance });
  }
  return sample;
}
