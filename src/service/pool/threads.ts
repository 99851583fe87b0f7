import { extname } from 'node:path';
import { Piscina } from 'piscina';

const ENTRY = new URL(`../../../workers/entry${extname(import.meta.url)}`, import.meta.url);

export interface ThreadOptions {
  readonly count: number;
  readonly heapMegabytes: number;
  readonly controlMemory: SharedArrayBuffer;
  readonly entry?: URL;
}

/** A fixed number of threads. Piscina replaces those that die; the queue is ours, as it cannot bound its own. */
export function startThreads({ count, heapMegabytes, controlMemory, entry = ENTRY }: ThreadOptions): Piscina {
  return new Piscina({
    filename: entry.href,
    minThreads: count,
    maxThreads: count,
    idleTimeout: Infinity,
    recordTiming: false,
    workerData: controlMemory,
    resourceLimits: { maxOldGenerationSizeMb: heapMegabytes },
    // Node 20 cannot load TypeScript, which is what there is when running from source.
    execArgv: extname(entry.pathname) === '.ts' ? ['--import', 'tsx'] : [],
  });
}
