// Loaded with --import, it prints the peak resident memory of a process as that ends.
import { readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** On Linux, maxRSS starts at the size of the parent. */
const peakKilobytes = () =>
  process.platform === 'linux'
    ? Number(/VmHWM:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1])
    : process.resourceUsage().maxRSS;

if (isMainThread) process.on('exit', () => writeSync(1, `peak MB ${peakKilobytes() / 1024}\n`));
