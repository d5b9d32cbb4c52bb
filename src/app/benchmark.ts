import type { BenchmarkReport, BenchmarkRow } from '../benchmark/kernel.js';
import { benchmarkFigures } from '../benchmark/view.js';
import type { BackendName } from '../engine/backend.js';
import { namesSoftware } from '../engine/gpu/adapter-name.js';
import { grouped } from '../input/wording.js';
import { rounded } from '../output/text.js';
import { byId, callout, dialogById, fill, make, save } from './dom.js';
import { Engine } from './engine.js';
import { BACKEND_NAMES } from './job/plan.js';
import { Plots } from './results/plots.js';
import type { Devices } from './worker/protocol.js';

const percent = (fraction: number) => `${rounded(100 * fraction, 2)}%`;

const COLUMNS: Record<string, (row: BenchmarkRow) => string> = {
  Case: ({ family }) => family,
  Size: ({ size }) => String(size),
  ADOs: ({ ados }) => grouped(ados),
  'ns per ADO': ({ nanoseconds }) => rounded(nanoseconds, 3),
  Bytes: ({ bytes }) => grouped(Math.round(bytes)),
  Flops: ({ flops }) => grouped(Math.round(flops)),
  'Of bandwidth': ({ bandwidthFraction }) => percent(bandwidthFraction),
  'Of arithmetic': ({ arithmeticFraction }) => percent(arithmeticFraction),
};

function rowOf(tag: 'th' | 'td', cells: string[]): HTMLElement {
  return make('tr', {}, ...cells.map((cell) => make(tag, {}, cell)));
}

/** The dialog that measures each backend on this machine. */
export function startBenchmark(found: Promise<Devices>): void {
  const dialog = dialogById('benchmark');
  const [start, stop, json] = ['start', 'stop', 'json'].map((name) => byId<HTMLButtonElement>(`benchmark-${name}`));
  const [status, tables] = [byId('benchmark-status'), byId('benchmark-tables')];
  const plots = new Plots(byId('benchmark-figures'));
  const engine = new Engine();
  let reports: (BenchmarkReport & { label: string })[] = [];

  /** False once the user has stopped it. */
  async function measure(backend: BackendName, device: string): Promise<boolean> {
    const label = `${BACKEND_NAMES[backend]}${namesSoftware(device) ? ' (software)' : ''}`;
    const table = make('table', {}, rowOf('th', Object.keys(COLUMNS)));
    tables.append(make('h3', {}, `${BACKEND_NAMES[backend]}: ${device}`), make('div', { className: 'scrolls' }, table));
    status.textContent = `Measuring ${label}…`;
    const outcome = await engine.call('benchmark', backend, (row) =>
      table.append(
        rowOf(
          'td',
          Object.values(COLUMNS).map((cell) => cell(row)),
        ),
      ),
    );
    engine.close();
    if (outcome && 'fault' in outcome) tables.append(callout('error', outcome.fault.message));
    else if (outcome?.answer) reports.push({ ...outcome.answer, label });
    plots.show(benchmarkFigures(reports));
    json.disabled = reports.length === 0;
    return outcome !== undefined;
  }

  byId('open-benchmark').onclick = () => dialog.showModal();
  json.onclick = () => save('webheom-benchmark.json', 'application/json', JSON.stringify(reports, null, 2));
  stop.onclick = dialog.onclose = () => engine.close();
  start.onclick = async () => {
    [start.disabled, stop.disabled, json.disabled, reports] = [true, false, true, []];
    stop.focus();
    fill(tables);
    plots.show([]);
    const { webgpu, webgl, threads } = await found;
    const devices = { webgpu, cpu: `WebAssembly SIMD, ${threads} thread${threads > 1 ? 's' : ''}`, webgl };
    let goesOn = true;
    for (const backend of ['webgpu', 'cpu', 'webgl'] as const) {
      const device = devices[backend];
      if (device && goesOn) goesOn = dialog.open && (await measure(backend, device));
    }
    status.textContent = goesOn ? 'Done.' : 'Stopped.';
    [start.disabled, stop.disabled] = [false, true];
    start.focus();
  };
}
