import { InputError } from '../../errors.js';
import { hamiltonianOf } from '../../job/model.js';
import type { Disorder } from '../../job/schema/ensemble.js';
import type { Job } from '../../job/schema/job.js';
import type { System } from '../../job/system.js';
import { rowsOf } from '../../math/complex-matrix.js';
import { Random } from '../../math/random.js';
import type { AnyTask } from '../task.js';

function checkWidths({ site_energies, couplings }: Disorder, sites: number): void {
  if (site_energies === undefined && couplings === undefined) {
    throw new InputError(
      'disorder',
      'nothing is disordered',
      'Give site_energies or couplings, as standard deviations',
    );
  }
  if (Array.isArray(site_energies) && site_energies.length !== sites) {
    const problem = `has ${site_energies.length} values for ${sites} sites`;
    throw new InputError('disorder.site_energies', problem, 'Give one for each site, or a single number');
  }
  if (!Array.isArray(couplings)) return;
  if (couplings.length !== sites || couplings.some((row) => row.length !== sites)) {
    throw new InputError('disorder.couplings', `is not ${sites} × ${sites}`, 'Give the size of H, or a single number');
  }
  couplings.forEach((row, i) => {
    if (row[i] !== 0) {
      const remedy = 'Put zeros on the diagonal, and give site_energies';
      throw new InputError(`disorder.couplings.${i}.${i}`, `${row[i]} is not on a coupling`, remedy);
    }
    const j = row.findIndex((width, column) => width !== couplings[column][i]);
    if (j >= 0) {
      const problem = `${row[j]} differs from ${couplings[j][i]} across the diagonal`;
      throw new InputError(`disorder.couplings.${i}.${j}`, problem, 'Make the matrix symmetric');
    }
  });
}

/**
 * Returns the job of each sample. Its draws depend on the seed and its number alone, so every point of a sweep sees the
 * same ones, and more samples extend an ensemble without changing it.
 */
export function samplerOf(ensemble: Job, solver: AnyTask): (sample: number) => Job {
  const { disorder } = ensemble;
  if (!disorder) return () => ensemble;
  solver.averages(ensemble.task);
  const spec = (solver.withSharedGrids?.(ensemble.task, ensemble) ?? ensemble.task) as Job['task'];
  const { disorder: _, ...job } = { ...ensemble, task: spec };
  const { size, re, im } = hamiltonianOf(job);
  checkWidths(disorder, size);
  const { site_energies = 0, couplings = 0 } = disorder;
  const { ring, lattice, preset: _preset, spin_boson: _spinBoson, ...rest } = job.system;

  return (sample) => {
    const random = new Random(disorder.seed, sample);
    const draw = () =>
      disorder.distribution === 'gaussian' ? random.normal() : Math.sqrt(12) * (random.uniform() - 0.5);
    const jumpSeed = Math.floor(random.uniform() * 2 ** 31);
    const [real, imaginary] = [rowsOf(re, size), rowsOf(im, size)];
    for (let i = 0; i < size; i++)
      real[i][i] += draw() * (Array.isArray(site_energies) ? site_energies[i] : site_energies);
    for (let i = 0; i < size; i++) {
      for (let j = i + 1; j < size; j++) {
        const magnitude = Math.hypot(real[i][j], imaginary[i][j]);
        const shift = draw() * (Array.isArray(couplings) ? couplings[i][j] : magnitude > 0 ? couplings : 0);
        if (shift === 0) continue;
        // A complex coupling keeps its phase.
        const phase = imaginary[i][j] === 0 ? 0 : Math.atan2(imaginary[i][j], real[i][j]);
        real[i][j] += shift * Math.cos(phase);
        imaginary[i][j] += shift * Math.sin(phase);
        [real[j][i], imaginary[j][i]] = [real[i][j], 0 - imaginary[i][j]];
      }
    }
    const hamiltonian = im.some((value) => value !== 0) ? { re: real, im: imaginary } : real;
    // With one seed for all, the samples would share their jump noise, and the standard error would miss it.
    const task = 'seed' in job.task ? { ...job.task, seed: Number(job.task.seed) + jumpSeed } : job.task;
    if (lattice && couplings === 0) {
      const site_energies = real.map((row, site) => row[site]);
      return { ...job, system: { ...rest, lattice: { ...lattice, site_energies } }, task };
    }
    const system: System = { ...rest, [rest.orbitals ? 'orbitals' : 'hamiltonian']: hamiltonian };
    if (ring || lattice) system.drawnFrom = { ring, lattice };
    return { ...job, system, task };
  };
}
