// Threads and child processes run the compiled code, since loading TypeScript into each would take most of a test run.
import { execFileSync } from 'node:child_process';

export const COMMAND = 'dist/src/service/cli/main.js';
export const WORKER = new URL('../dist/workers/entry.js', import.meta.url);

/** Vitest's global set-up, so that the compiled code is never stale. */
export function setup() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck', '--declaration', 'false']);
}
