// When a job stores only some elements of its ADOs, which ones, and what they take.
import { describeBytes } from '../engine/footprint.js';
import { estimateApplications } from '../engine/stepper/choose.js';
import { InputError, TooLargeError } from '../errors.js';
import { windowEquation, windowSpectrum } from '../hierarchy/windows/equation.js';
import { deepestTier, Selection, type SelectionRequest } from '../hierarchy/windows/selection.js';
import { siteOf, siteSystemOf } from '../hierarchy/windows/site-system.js';
import type { Drive, Model } from '../model/model.js';
import {
  type Discretisation,
  type HierarchySettings,
  openSystemOf,
  settingsOf,
  truncationOf,
} from './discretisation.js';
import type { Environment } from './options.js';
import type { Demands, TaskContext, TaskSetting, WindowDemands, Windows } from './task.js';

type Hierarchy = NonNullable<Demands['hierarchy']>;
type Setup = Pick<TaskSetting<unknown>, 'job' | 'model'> & { environment: Environment; hierarchy?: Hierarchy };
type WindowSetup = Setup & { hierarchy: Hierarchy };

/** Below this, nearly every element matters, and whole matrices are several times faster for each. */
const FEWEST_SITES = 10;
/** The first threshold of a search, in tolerances, and the factor from each to the next. */
const FIRST_STEP = 30;
const STEP_FACTOR = 3;
const COARSEST = 0.1;
/** Four registers and a copy on the host; and a node's edges, on the host and on the backend. */
const BYTES_PER_ELEMENT = 80;
const BYTES_PER_NODE = 400;
const EDGES_PER_NODE = 7;
const FIELD_SAMPLES = 4096;

/** The first bath that does not act on single sites; −1 if there is none. */
function firstSharedBath({ baths }: Model): number {
  return baths.findIndex((bath) => ('rotating' in bath && bath.rotating) || !bath.couplings.every(siteOf));
}

/** Whether a task that can store windows will. */
export function usesWindows({ job, model }: Pick<Setup, 'job' | 'model'>): boolean {
  if (job.hierarchy) return job.hierarchy.element_importance !== undefined;
  return model.hamiltonian.size >= FEWEST_SITES && model.baths.length > 0 && firstSharedBath(model) < 0;
}

/** Checks a job that pins `element_importance`, and gives the search its steps for a large one that pins nothing. */
export function withWindows<Checked extends Setup>(setup: Checked): Checked {
  const { job, hierarchy } = setup;
  if (!hierarchy || !usesWindows(setup)) return setup;
  if (job.hierarchy) {
    checkPinned(setup);
    return setup;
  }
  if (!hierarchy.windows) return setup;
  const stepAt: NonNullable<Hierarchy['steps']> = (step, expansions) => {
    const first = Math.min(COARSEST, FIRST_STEP * job.tolerance);
    const element_importance = Number((first / STEP_FACTOR ** (step - 1)).toPrecision(2));
    const endless = { expansions, hierarchy: { depth: Infinity, element_importance } };
    const { system, request } = requestOf({ ...setup, hierarchy }, endless);
    const check = memoryCheck({ ...setup, hierarchy });
    // The tier above the last is dropped by the threshold, and so leaves its damping behind.
    return { depth: 1 + deepestTier(system, request, (ados) => check(ados, ados)), element_importance };
  };
  // The search asks for each many times.
  const known = new Map<string, HierarchySettings>();
  const steps: Hierarchy['steps'] = (step, expansions) => {
    const key = JSON.stringify([step, expansions.map(({ settings }) => settings)]);
    const settings = known.get(key) ?? stepAt(step, expansions);
    known.set(key, settings);
    return { ...settings };
  };
  return { ...setup, hierarchy: { ...hierarchy, steps } };
}

function checkPinned({ job, model, hierarchy }: Setup): void {
  const refuse = (problem: string, remedy = 'Leave it out') => {
    throw new InputError('hierarchy.element_importance', problem, remedy);
  };
  if (!hierarchy?.windows) refuse(`this ${job.task.type} job needs whole ADOs`);
  const shared = firstSharedBath(model);
  if (shared >= 0) refuse(`it needs baths that each act on one site, and baths.${shared} does not`);
  const usable = ['depth', 'weights', 'caps', 'max_excited_baths', 'element_importance'];
  const other = Object.entries(job.hierarchy ?? {}).find(
    ([key, value]) => value !== undefined && !usable.includes(key),
  );
  if (other) refuse(`it is given together with hierarchy.${other[0]}`, 'Keep one of them');
}

function requestOf({ model, hierarchy }: WindowSetup, discretisation: Discretisation) {
  const truncation = truncationOf(model, discretisation);
  const temperatures = model.baths.map(({ temperature }) => (Number.isFinite(temperature) ? temperature : 0));
  const span = Math.max(hierarchy.windows?.span ?? hierarchy.span, 1e-30);
  const request: SelectionRequest = {
    ...hierarchy.windows,
    importance: discretisation.hierarchy.element_importance ?? 0,
    depth: truncation.depth,
    maxExcitedBaths: truncation.maxExcitedBaths,
    sides: hierarchy.form === 'ket' ? 1 : 2,
    span,
    stationary: hierarchy.stationary ?? false,
    temperature: Math.min(...temperatures),
    fields: model.drives.map((drive) => largestField(drive, span)),
  };
  return { system: siteSystemOf(openSystemOf(model, discretisation, hierarchy), truncation), request };
}

function largestField({ field, window = [0, Infinity], breaks = [] }: Drive, span: number): number {
  const [from, to] = [Math.max(0, window[0]), Math.min(span, window[1])];
  const even = Array.from({ length: FIELD_SAMPLES + 1 }, (_, k) => from + ((to - from) * k) / FIELD_SAMPLES);
  return [...even, ...breaks].reduce((most, time) => Math.max(most, Math.abs(field(time))), 0);
}

/** What was counted before the memory ran out. */
class Overflow extends TooLargeError {
  counted = { nodes: 0, elements: 0 };
}

function memoryCheck({ job, environment, hierarchy }: WindowSetup) {
  const budget = job.budget?.memory_gb;
  const memory = budget ? budget * 1e9 : environment.platform.memory;
  return (nodes: number, elements: number) => {
    if (BYTES_PER_NODE * nodes + BYTES_PER_ELEMENT * hierarchy.members * elements <= memory) return;
    const error = new Overflow(
      'hierarchy.element_importance',
      `at least ${elements.toLocaleString('en-US')} elements need more than the ${describeBytes(memory)} ${budget ? 'of budget.memory_gb' : 'that this machine can spare'}`,
      'Raise it or the tolerance, or lower the depth',
    );
    throw Object.assign(error, { counted: { nodes, elements } });
  };
}

/** A trial is sized before it runs. */
const LAST_SELECTED = new WeakMap<Model, { key: string; demands?: WindowDemands; outcome: Selection | Overflow }>();

function selectionFor(setup: WindowSetup, discretisation: Discretisation): Selection | Overflow {
  const { span, members, windows: demands } = setup.hierarchy;
  const key = JSON.stringify([settingsOf(discretisation), span, members]);
  const last = LAST_SELECTED.get(setup.model);
  if (last?.key === key && last.demands === demands) return last.outcome;
  LAST_SELECTED.delete(setup.model);
  const { system, request } = requestOf(setup, discretisation);
  let outcome: Selection | Overflow;
  try {
    outcome = new Selection(system, request, memoryCheck(setup));
  } catch (error) {
    if (!(error instanceof Overflow)) throw error;
    outcome = error;
  }
  LAST_SELECTED.set(setup.model, { key, demands, outcome });
  return outcome;
}

/** All the ADOs that a selection stands for. */
function adosOf({ ados, request, system }: Selection): number {
  return request.symmetry ? 1 + (ados - 1) * system.sites : ados;
}

export function windowSize(setup: WindowSetup, discretisation: Discretisation) {
  const { span, members } = setup.hierarchy;
  const outcome = selectionFor(setup, discretisation);
  const fits = outcome instanceof Selection;
  const { nodes, elements } = fits ? outcome : outcome.counted;
  return {
    ados: fits ? adosOf(outcome) : nodes,
    nodes,
    edgesPerNode: EDGES_PER_NODE,
    realsPerNode: (2 * members * elements) / nodes,
    applications: fits ? estimateApplications(windowSpectrum(outcome), span, setup.job.time?.step) : 0,
    windows: fits ? {} : { refusal: outcome },
  };
}

export async function openWindows(
  setup: WindowSetup,
  discretisation: Discretisation,
  blocks: TaskContext<unknown>['blocks'],
): Promise<Windows> {
  const selection = selectionFor(setup, discretisation);
  if (selection instanceof Overflow) throw selection;
  const { members, span } = setup.hierarchy;
  const equation = windowEquation(selection);
  return { selection, evolution: await blocks(equation, { members, span, ados: adosOf(selection) }) };
}
