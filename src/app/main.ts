import { describeError } from '../errors.js';
import { startBenchmark } from './benchmark.js';
import { showDevices } from './devices.js';
import { byId } from './dom.js';
import { exampleNamed, startGallery } from './gallery.js';
import { confirmRun } from './job/confirm.js';
import { lastDraft } from './job/draft.js';
import { fragmentFor, sourceIn } from './job/link.js';
import { JobPanel } from './job/panel.js';
import { notify } from './notice.js';
import { reloadsForThreads } from './offline.js';
import { ResultsPanel } from './results/panel.js';
import type { Run } from './results/run.js';
import { startTheme } from './theme.js';
import type { Order, Source } from './worker/protocol.js';

const OPENING_EXAMPLE = 'fmo';
const EXAMPLE_PREFIX = '#example=';

const [runButton, stopButton] = ['run', 'stop'].map((id) => byId<HTMLButtonElement>(id));
const results = new ResultsPanel({
  edit: ({ text, files }) => job.load({ text, files }),
  resume: (earlier) => run(earlier),
});
const job = new JobPanel({
  onLoad() {
    results.preview([]);
    if (!results.active) results.show(undefined);
  },
  onEdit() {
    // The address must never name another job than the one on the page.
    if (location.hash) showInAddress('');
  },
  onPreview: (figures) => results.preview(figures),
  openResult: (name, bytes) => results.open(name, bytes),
});
/** Set while Run waits for the plan. */
let giveUp: (() => void) | undefined;

function showInAddress(fragment: string): void {
  history.replaceState(null, '', location.href.split('#')[0] + fragment);
}

/** Hands the keyboard's focus over, since a disabled button would drop it. */
function swapButtons(from: HTMLButtonElement, to: HTMLButtonElement): void {
  to.disabled = false;
  if (document.activeElement === from) to.focus();
  from.disabled = true;
}

/** The job on the page, once it has a plan and the user has agreed to what that says. */
async function agreedOrder(): Promise<Order | undefined> {
  const givenUp = new Promise<false>((resolve) => {
    giveUp = () => resolve(false);
  });
  const plan = await Promise.race([job.plan, givenUp]);
  giveUp = undefined;
  const { order } = job;
  return plan !== false && (!plan || (await confirmRun(plan))) ? order : undefined;
}

/** Runs the job on the page, or resumes an earlier run. */
async function run(earlier?: Run): Promise<void> {
  if (runButton.disabled) return;
  swapButtons(runButton, stopButton);
  const what = earlier ?? (await agreedOrder());
  if (what) byId('results').scrollIntoView({ block: 'nearest' });
  const ended = what && (await results.run(what));
  swapButtons(stopButton, runButton);
  if (ended?.fault && ended.order.text === job.order.text && (ended.fault.line || !ended.job))
    job.showFault(ended.fault);
}

function stop(): void {
  giveUp?.();
  results.stop();
}

async function copyLink(): Promise<void> {
  showInAddress(await fragmentFor(job.source));
  try {
    await navigator.clipboard.writeText(location.href);
    notify('Copied a link that carries the job and its files.');
  } catch {
    notify('The address of this page now carries the job and its files. Copy it from the address bar.');
  }
}

/** Shows the job in the address. It is only ever shown: running it is left to the user. */
async function followLink(): Promise<void> {
  const { hash } = location;
  const isExample = hash.startsWith(EXAMPLE_PREFIX);
  const source = isExample ? exampleNamed(hash.slice(EXAMPLE_PREFIX.length)) : await sourceIn(hash);
  if (source) job.load(source, isExample ? undefined : 'This job came from a link. Look it over, then press Run.');
  else if (isExample) notify('The link names an example that this page does not have.');
  if (source) showInAddress(hash);
}

const reportingFailure = (action: () => Promise<void>) => () => action().catch((error) => notify(describeError(error)));

/** The editor folds away on a phone. Beside the results it has no handle, and is always open. */
function fitEditor(): void {
  const editor = byId<HTMLDetailsElement>('job');
  if (!editor.querySelector('summary')?.offsetParent) editor.open = true;
}

function onKey(event: KeyboardEvent): void {
  if (document.querySelector('dialog[open]')) return;
  // In the editor, Esc first closes the list of completions.
  if (event.key === 'Escape' && !event.defaultPrevented && results.active?.state !== 'stopping') stop();
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void run();
}

async function start(): Promise<void> {
  startBenchmark(showDevices());
  startGallery((draft, name) => {
    job.load(draft);
    if (name) showInAddress(EXAMPLE_PREFIX + name);
  });
  const { shown, cutOff } = await results.recall();
  await reportingFailure(followLink)();
  if (!job.order.text) job.load((await lastDraft()) ?? (exampleNamed(OPENING_EXAMPLE) as Source));
  results.show(shown);

  runButton.onclick = () => run();
  stopButton.onclick = stop;
  byId('copy-link').onclick = reportingFailure(copyLink);
  addEventListener('hashchange', reportingFailure(followLink));
  addEventListener('keydown', onKey);
  addEventListener('pagehide', () => results.leave());
  addEventListener('beforeunload', (event) => (results.isAtRisk || job.isAtRisk) && event.preventDefault());
  if (cutOff) await run(cutOff);
}

startTheme();
fitEditor();
addEventListener('resize', fitEditor);
void reloadsForThreads().then((isReloading) => (isReloading ? undefined : reportingFailure(start)()));
