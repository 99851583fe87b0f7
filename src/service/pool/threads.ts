import { extname } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Worker } from 'node:worker_threads';
import { Piscina } from 'piscina';

const ENTRY = new URL(`../../../workers/entry${extname(import.meta.url)}`, import.meta.url);

/** V8's own heap flags outrank a thread's limit. The main thread's heap is sized by now, and keeps what they gave it. */
function clearHeapFlags(): void {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  if (/--max[-_](old[-_]space|heap)[-_]size/.test(flags))
    setFlagsFromString('--max-old-space-size=0 --max-heap-size=0');
}

/** A busy thread fills its young generation, so where a memory limit has lowered the heap, that shrinks from Node's 48 MB too. */
const youngMegabytes = (heapMegabytes: number): number => (heapMegabytes < 512 ? 12 : 48);

/** A fixed number of threads. Piscina replaces those that die; the queue is ours, as it cannot bound its own. */
export class Threads extends Piscina {
  private readonly loads = new WeakMap<Worker, Promise<unknown>>();

  constructor(count: number, heapMegabytes: number, controlMemory: SharedArrayBuffer, entry = ENTRY) {
    clearHeapFlags();
    super({
      filename: entry.href,
      minThreads: count,
      maxThreads: count,
      idleTimeout: Infinity,
      recordTiming: false,
      workerData: controlMemory,
      resourceLimits: {
        maxOldGenerationSizeMb: heapMegabytes,
        maxYoungGenerationSizeMb: youngMegabytes(heapMegabytes),
      },
      // Node 20 cannot load TypeScript, which is what there is when running from source.
      execArgv: extname(entry.pathname) === '.ts' ? ['--import', 'tsx'] : [],
    });
    void this.loaded();
    // The replacement is started right after this event.
    this.on('workerDestroy', () => {
      queueMicrotask(() => void this.loaded());
    });
  }

  /** Ending a thread while it loads its modules can abort the whole process, in v8::Module::IsGraphAsync. */
  override async destroy(): Promise<void> {
    // Idle threads do not keep the process alive by themselves.
    for (const thread of this.threads) thread.ref();
    await this.loaded();
    await super.destroy();
  }

  /** A thread's first message says that it has loaded, so this must be called as soon as one starts. */
  private loaded(): Promise<unknown> {
    const loadOf = (thread: Worker) => {
      const load =
        this.loads.get(thread) ?? new Promise((resolve) => thread.once('message', resolve).once('exit', resolve));
      this.loads.set(thread, load);
      return load;
    };
    return Promise.all(this.threads.map(loadOf));
  }
}
