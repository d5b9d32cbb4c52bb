import { InputError } from '../errors.js';
import { refuseFeatures } from '../job/features.js';
import { buildModel, matrixOf, outputTimes } from '../job/model.js';
import type { Job } from '../job/schema/job.js';
import { addScaled, adjoint, rowSumNorm } from '../math/complex-matrix.js';
import type { Drive, Model } from '../model/model.js';
import { dropsCommonBath, withoutCommonBath } from './common-bath.js';
import { checkLevels } from './levels.js';
import type { Environment } from './options.js';
import type { AnyTask, Demands, TaskSetting } from './task.js';
import { withWindows } from './windows.js';

/** A job that has passed every check that can be made before it runs. */
export interface Setup extends TaskSetting<unknown> {
  task: AnyTask;
  hierarchy: Demands['hierarchy'];
  environment: Environment;
  /** The model's site baths are without their sum. */
  hasNoCommonBath: boolean;
  /** Set for the analysis of what a stopped run had reached. */
  stopped?: boolean;
}

export async function setUp(job: Job, environment: Environment): Promise<Setup> {
  const model = buildModel(job);
  model.drives.push(...customDrives(model, environment));
  const setting = { spec: job.task, job, model, times: outputTimes(job) };
  const task = await taskOf(job, environment);
  refuseFeatures(job, task.takes);
  if (model.drives.length > 0 && !task.takesDrives) {
    const problem = `the task ${job.task.type} needs a Hamiltonian that does not depend on time`;
    throw new InputError('system.drive', problem, 'Remove the drive, or use the task dynamics');
  }
  const { hierarchy, baths = model.baths } = task.demands(setting);
  const { backend = 'auto' } = environment;
  if ((backend === 'webgpu' || backend === 'webgl') && (!hierarchy || hierarchy.doublePrecision)) {
    const problem = `${backend} was asked for, but this ${job.task.type} job runs in double precision on the processor`;
    throw new InputError('backend', problem, 'Use the cpu backend, or auto');
  }
  if (hierarchy?.fixedAdos && job.hierarchy?.filter) {
    const problem = `the task ${job.task.type} needs a fixed set of ADOs`;
    throw new InputError('hierarchy.filter', problem, 'Use weights, max_excited_baths or importance instead');
  }
  checkLevels(job, hierarchy);
  const hasNoCommonBath = hierarchy !== undefined && dropsCommonBath(job, task, baths);
  const kept = hasNoCommonBath ? baths.map(withoutCommonBath) : baths;
  return withWindows({
    ...setting,
    job: { ...job, ...hierarchy?.completed },
    model: { ...model, baths: kept },
    task,
    hierarchy,
    environment,
    hasNoCommonBath,
  });
}

export async function taskOf(job: Job, { loadTask }: Environment): Promise<AnyTask> {
  const task = await loadTask(job.task.type);
  if (!job.system.orbitals) return task;
  if (task.withOrbitals) return (await task.withOrbitals()).task;
  const remedy = 'Use the task dynamics, steady-state or spectral-function';
  throw new InputError('system.orbitals', `the task ${job.task.type} does not take fermions`, remedy);
}

function customDrives({ hamiltonian, units }: Model, { drives = [] }: Environment): Drive[] {
  return drives.map(({ operator: given, field }, index) => {
    const key = `drives.${index}`;
    const operator = matrixOf(given, `${key}.operator`, hamiltonian.size);
    if (!(rowSumNorm(addScaled(operator, adjoint(operator), -1)) <= 1e-12 * rowSumNorm(operator))) {
      throw new InputError(`${key}.operator`, 'the matrix is not Hermitian', 'Split it into two Hermitian drives');
    }
    const checked = (time: number) => {
      const value = typeof field === 'function' ? field(time) : field;
      if (Number.isFinite(value)) return value * units.energy;
      throw new InputError(
        `${key}.field`,
        `it gave ${value} at t = ${time}`,
        'Give a function that returns a finite number',
      );
    };
    return { operator, field: checked, bandwidth: 0 };
  });
}
