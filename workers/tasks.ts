import { divide } from './books.ts';
import { combineChunks, solveAttachedChunk } from './chunks.ts';
import type { WorkerTask } from './handler.ts';
import { combineBlocks, estimate, quote, solveBlocks } from './price.ts';
import { readQuotesFile } from './quotes.ts';
import { planSection } from './sections.ts';

/** All that a worker can do. `pool.run` takes its types from here. */
export const TASKS = {
  ping: () => true,
  estimate,
  quote,
  solveBlocks,
  combineBlocks,
  divide,
  planSection,
  solveChunk: solveAttachedChunk,
  combineChunks,
  readQuotesFile,
} satisfies Record<string, WorkerTask>;

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type OutputOf<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;
