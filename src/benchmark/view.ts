import type { Figure } from '../output/view.js';
import type { BenchmarkReport } from './kernel.js';

/** The time per ADO of each family of cases, a curve for each report, and the sweep of workgroup sizes. */
export function benchmarkFigures(reports: (BenchmarkReport & { label: string })[]): Figure[] {
  const y = { label: 'time per ADO and application', unit: 'ns', log: true };
  const byFamily = (id: string, family: string, label: string): Figure => ({
    id,
    title: family,
    x: { label, unit: '' },
    y,
    series: reports.map(({ label, rows }) => {
      const own = rows.filter((row) => row.family === family);
      return { label, x: own.map(({ size }) => size), y: own.map(({ nanoseconds }) => nanoseconds) };
    }),
  });
  const sweep: Figure = {
    id: 'benchmark-workgroups',
    title: 'WebGPU by workgroup size',
    x: { label: 'workgroup size', unit: '' },
    y: { ...y, log: false },
    series: reports
      .filter(({ workgroups }) => workgroups.length > 0)
      .map(({ label, workgroups }) => ({
        label,
        x: workgroups.map(({ size }) => size),
        y: workgroups.map(({ nanoseconds }) => nanoseconds),
      })),
  };
  return [
    byFamily('benchmark-fmo', 'FMO by depth', 'depth'),
    byFamily('benchmark-ring', 'Holstein ring by sites', 'sites'),
    sweep,
  ].filter(({ series }) => series.length > 0);
}
