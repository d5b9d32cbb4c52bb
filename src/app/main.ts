import { describeError } from '../errors.js';
import { startBenchmark } from './benchmark.js';
import { showDevices } from './devices.js';
import { byId } from './dom.js';
import { exampleNamed, startGallery } from './gallery.js';
import { draft, keepDraft } from './job/draft.js';
import { fragmentFor, sourceIn } from './job/link.js';
import { JobPanel } from './job/panel.js';
import { notify } from './notice.js';
import { ResultsPanel } from './results/panel.js';
import { startTheme } from './theme.js';
import type { Source } from './worker/protocol.js';

const OPENING_EXAMPLE = 'fmo';
const EXAMPLE_PREFIX = '#example=';

const [runButton, stopButton] = ['run', 'stop'].map((id) => byId<HTMLButtonElement>(id));
const results = new ResultsPanel((source) => job.load(source));
const job = new JobPanel({
  onLoad() {
    results.preview([]);
    if (!results.active) results.show(undefined);
  },
  onEdit(source) {
    keepDraft(source);
    // The address must never name another job than the one on the page.
    if (location.hash) showInAddress('');
  },
  onPreview: (figures) => results.preview(figures),
});

function showInAddress(fragment: string): void {
  history.replaceState(null, '', location.href.split('#')[0] + fragment);
}

/** Hands the keyboard's focus over, since a disabled button would drop it. */
function swapButtons(from: HTMLButtonElement, to: HTMLButtonElement): void {
  to.disabled = false;
  if (document.activeElement === from) to.focus();
  from.disabled = true;
}

async function run(): Promise<void> {
  if (results.active) return;
  const { order } = job;
  swapButtons(runButton, stopButton);
  const ended = results.run(order);
  byId('runs').scrollIntoView({ block: 'nearest' });
  const { fault, job: checked } = await ended;
  swapButtons(stopButton, runButton);
  if (fault && order.text === job.order.text && (fault.line || !checked)) job.showFault(fault);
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

startTheme();
fitEditor();
addEventListener('resize', fitEditor);
startBenchmark(showDevices());
startGallery((source, name) => {
  job.load(source);
  showInAddress(EXAMPLE_PREFIX + name);
});
runButton.onclick = run;
stopButton.onclick = () => results.stop();
byId('copy-link').onclick = reportingFailure(copyLink);
addEventListener('hashchange', reportingFailure(followLink));
addEventListener('keydown', (event) => {
  if (document.querySelector('dialog[open]')) return;
  if (event.key === 'Escape' && results.active?.state === 'running') results.stop();
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void run();
});
void reportingFailure(followLink)().then(
  () => job.order.text || job.load(draft() ?? (exampleNamed(OPENING_EXAMPLE) as Source)),
);
