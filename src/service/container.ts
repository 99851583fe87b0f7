// What a container allows this process.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';

function wordsOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').trim().split(' ');
  } catch {
    return [];
  }
}

/** The cores that this process may keep busy. Node 20 sees the machine's, and not a container's CPU quota. */
export function usableCores(cgroup = '/sys/fs/cgroup', cores = availableParallelism()): number {
  const version2 = wordsOf(join(cgroup, 'cpu.max'));
  const version1 = ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].flatMap((file) => wordsOf(join(cgroup, 'cpu', file)));
  const [quota, period] = (version2.length > 0 ? version2 : version1).map(Number);
  // No quota is written as "max" or -1. A part of a core is left to the thread that serves HTTP.
  return quota > 0 && period > 0 ? Math.max(1, Math.min(cores, Math.floor(quota / period))) : cores;
}

/** The memory limit of this process's control group. No limit is given as 0, or as more than the machine has. */
export function usableMegabytes(): number | undefined {
  const bytes = process.constrainedMemory();
  return bytes > 0 && bytes < totalmem() ? Math.floor(bytes / 2 ** 20) : undefined;
}
