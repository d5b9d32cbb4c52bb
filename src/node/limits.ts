// The limits that a cluster's scheduler puts on a process under Linux.
import { existsSync, readFileSync } from 'node:fs';

/** Returns '' for a file that is not there. */
export type ReadText = (path: string) => string;

function readText(path: string): string {
  try {
    return process.platform === 'linux' && existsSync(path) ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}

/** "max" and "unlimited" are no limit. */
const bytesIn = (text: string | undefined) => Number(text) || Infinity;

/** The lowest memory limit of this process's control group and its parents. Slurm limits the job, not the task in it. */
export function controlGroupMemory(read: ReadText = readText): number {
  const files = read('/proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers === '') return ancestorsOf(path).map((group) => `/sys/fs/cgroup${group}/memory.max`);
      if (!controllers?.split(',').includes('memory')) return [];
      return ancestorsOf(path).map((group) => `/sys/fs/cgroup/${controllers}${group}/memory.limit_in_bytes`);
    });
  return Math.min(...files.map((file) => bytesIn(read(file))));
}

/** '/a/b' gives '', '/a' and '/a/b'. A container sees its own group as the first. */
function ancestorsOf(path: string): string[] {
  const names = path.replace(/\/$/, '').split('/');
  return names.map((_, depth) => names.slice(0, depth + 1).join('/'));
}

/** The bytes of addresses that `ulimit -v` allows. */
export function addressLimit(read: ReadText = readText): number {
  return bytesIn(/^Max address space\s+(\S+)/m.exec(read('/proc/self/limits'))?.[1]);
}

/** Without this flag, V8 surrounds every WebAssembly memory with 10 GiB of addresses, in place of checking indices. */
export const CHECKED_MEMORY_FLAG = '--disable-wasm-trap-handler';

export function hasCheckedMemory(): boolean {
  return [...process.execArgv, process.env.NODE_OPTIONS].some((options) => options?.includes(CHECKED_MEMORY_FLAG));
}
