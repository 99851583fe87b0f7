import type { Piscina } from 'piscina';
import type { Call } from './call.ts';
import { Control } from '../../../workers/control.ts';
import { Lane, type LaneOwner } from './lane.ts';
import { Queue, type Rank, rankOf, RANKS } from './queue.ts';
import { Threads } from './threads.ts';

const WATCH_INTERVAL = 25;

/**
 * Gives waiting calls to threads. There is one thread more than `workers`, and neither quick quotes nor longer work
 * may hold more than `workers` of them, so neither can shut the other out.
 */
export class Scheduler implements LaneOwner {
  readonly threads: Piscina;
  readonly queues: Record<Rank, Queue> = {
    quick: new Queue(),
    quote: new Queue(),
    bulk: new Queue(),
    job: new Queue(),
  };
  readonly totals = { calls: 0, messages: 0, attachments: 0, busySeconds: 0, crashed: 0, killed: 0 };
  private readonly workers: number;
  private readonly lanes: readonly Lane[];
  private readonly watcher: NodeJS.Timeout;
  private dispatchPending = false;

  constructor(workers: number, heapMegabytes: number, entry?: URL) {
    const controlMemory = Control.allocate(workers + 1);
    this.workers = workers;
    this.threads = new Threads(workers + 1, heapMegabytes, controlMemory, entry);
    this.threads.on('error', () => {
      this.threadLost('crashed');
    });
    this.lanes = Control.lanesOf(controlMemory).map((control, index) => new Lane(index, control, this));
    this.watcher = setInterval(this.watch, WATCH_INTERVAL).unref();
  }

  get busyThreads(): number {
    return this.lanes.length - this.lanesOn('none');
  }

  /** Calls that arrive in one turn of the event loop leave together at its end, so a lone one waits for nothing. */
  add(call: Call): void {
    this.queueOf(call).push(call);
    if (this.dispatchPending) return;
    this.dispatchPending = true;
    setImmediate(() => {
      this.dispatchPending = false;
      this.dispatch();
    });
  }

  drop(call: Call): void {
    if (!this.queueOf(call).remove(call)) this.lanes.some((lane) => lane.drop(call));
  }

  putBack(calls: readonly Call[]): void {
    for (const call of calls.toReversed()) this.queueOf(call).putBack(call);
  }

  threadLost(how: 'crashed' | 'killed'): void {
    this.totals[how]++;
  }

  freed(busyMilliseconds: number): void {
    this.totals.busySeconds += busyMilliseconds / 1000;
    this.dispatch();
  }

  async stop(reason: Error): Promise<void> {
    clearInterval(this.watcher);
    const waiting = RANKS.flatMap((rank) => this.queues[rank].take());
    for (const call of [...waiting, ...this.lanes.flatMap((lane) => lane.release())]) call.reject(reason);
    await this.threads.destroy();
  }

  private queueOf({ priority, cost }: Call): Queue {
    return this.queues[rankOf(priority, cost)];
  }

  private lanesOn(work: Lane['work']): number {
    return this.lanes.reduce((count, lane) => count + Number(lane.work === work), 0);
  }

  private dispatch(): void {
    for (const rank of RANKS) {
      const queue = this.queues[rank];
      const work = rank === 'quick' ? 'quick' : 'long';
      while (queue.length > 0 && this.lanesOn(work) < this.workers) {
        const lane = this.lanes.find((candidate) => candidate.work === 'none');
        if (!lane) return;
        const calls = work === 'quick' ? queue.takeShared() : queue.take(1);
        this.totals.calls += calls.length;
        this.totals.messages++;
        void lane.send(calls, work);
      }
    }
  }

  private readonly watch = (): void => {
    const now = performance.now();
    for (const lane of this.lanes) if (lane.work !== 'none') lane.watch(now);
    if (this.queues.quick.length > 0 && this.lanesOn('long') > this.workers) {
      for (const lane of this.lanes) lane.evict(now);
    }
    this.dispatch();
  };
}
