import { readFileSync } from 'node:fs';

/** The processor time of this thread. Where the system does not tell it, that of the whole process, which is no less. */
export function threadSeconds(): number {
  const { threadCpuUsage } = process as { threadCpuUsage?(): NodeJS.CpuUsage };
  const scheduled = threadCpuUsage || process.platform !== 'linux' ? 0 : scheduledSeconds();
  if (scheduled > 0) return scheduled;
  const { user, system } = (threadCpuUsage ?? process.cpuUsage).call(process);
  return (user + system) / 1e6;
}

function scheduledSeconds(): number {
  try {
    return Number.parseFloat(readFileSync('/proc/thread-self/schedstat', 'latin1')) / 1e9;
  } catch {
    return 0;
  }
}
