import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FLAGS = ['-O3', '-march=native'];

export const nativeFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** What a command prints, given `input`. Throws with its own words if it is missing or fails. */
export function outputOf([command, ...words]: readonly string[], input = ''): string {
  const { status, stdout, stderr, error } = spawnSync(command, words, { input, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed: ${stderr?.trim() || error?.message}`);
  return stdout.trim();
}

export function succeeds(command: readonly string[], input = ''): boolean {
  return spawnSync(command[0], command.slice(1), { input, stdio: ['pipe', 'ignore', 'ignore'] }).status === 0;
}

export const canInclude = (header: string): boolean => succeeds(['g++', '-E', '-xc++', '-'], `#include <${header}>`);

export const compiler = (): string => `g++ ${outputOf(['g++', '-dumpfullversion'])} ${FLAGS.join(' ')}`;

/** Compiles a file of this folder, and gives the path of a program that lasts as long as this process. */
export function compile(source: string, libraries: readonly string[] = []): string {
  const folder = mkdtempSync(join(tmpdir(), 'corridor-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const program = join(folder, 'program');
  outputOf(['g++', '-std=c++17', ...FLAGS, nativeFile(source), ...libraries, '-o', program]);
  return program;
}
