import { setMaxListeners } from 'node:events';
import type { InputOf, OutputOf, TaskName } from '../../../workers/tasks.ts';
import { ServiceError } from '../problem.ts';
import { type Settings, workLimitOf } from '../settings.ts';
import { currentTrace, inSpan } from '../tracing/spans.ts';
import type { Call, CallInput, RunOptions } from './call.ts';
import { type Rank, rankOf, RANKS } from './queue.ts';
import { Scheduler } from './scheduler.ts';

/** Quick quotes are refused once they would wait this many microseconds: a late quote is worth less than a refusal. */
const QUICK_WAIT = 2e6;

interface RunAllOptions<Output> extends RunOptions {
  readonly priority?: 'bulk' | 'job';
  /** Sees each output as it comes, and gives what to keep of it. It throws to stop the rest. */
  readonly keep?: (output: Output) => Output;
}

/** Runs the tasks of workers/tasks.ts off the event loop. */
export class Pool {
  /** How many pieces of long work run at once. */
  readonly size: number;
  private readonly settings: Settings;
  private readonly scheduler: Scheduler;
  private closed: ServiceError | undefined;

  /** `entry` is the module that each thread loads, workers/entry.ts by default. */
  constructor(settings: Settings, entry?: URL) {
    this.size = settings.WORKERS;
    this.settings = settings;
    this.scheduler = new Scheduler(this.size, settings.WORKER_HEAP_MB, entry);
  }

  /** Resolves once threads have loaded their code and answered. */
  async ready(): Promise<void> {
    const ping = { input: undefined, cost: 0 };
    const onWorkers = Array.from({ length: this.size }, () => this.enqueue('ping', ping, { priority: 'job' }));
    await Promise.all([this.enqueue('ping', ping, {}), ...onWorkers]);
  }

  /** Rejects with the task's Refusal, the signal's reason, or a ServiceError: `overloaded` when the queue is full. */
  async run<Name extends TaskName>(
    name: Name,
    piece: CallInput<InputOf<Name>>,
    options: RunOptions = {},
  ): Promise<OutputOf<Name>> {
    this.admit(rankOf(options.priority ?? 'quote', piece.cost));
    return this.enqueue(name, piece, options);
  }

  /**
   * Spreads pieces over the threads, at `bulk` priority by default, and gives their outputs in order. They are admitted
   * as a whole, and queued a few at a time so that callers take turns. The first failure stops the rest. Pieces of 20
   * to 100 ms keep the cost of messages small and the turns short. A piece's `input` is read only when it is queued.
   */
  async runAll<Name extends TaskName>(
    name: Name,
    pieces: readonly CallInput<InputOf<Name>>[],
    { priority = 'bulk', signal, onProgress, keep }: RunAllOptions<OutputOf<Name>> = {},
  ): Promise<OutputOf<Name>[]> {
    this.admit(priority);
    const queue = this.scheduler.queues[priority];
    // Whole numbers, so that what is added to the queue's backlog comes off again exactly.
    const costs = pieces.map(({ cost }) => Math.ceil(cost));
    const total = costs.reduce((sum, cost) => sum + cost, 0);
    const outputs = new Array<OutputOf<Name>>(pieces.length);
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const abort = () => {
      stop.abort(signal?.reason);
    };
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    let next = 0;
    let done = 0;
    const work = async () => {
      while (next < pieces.length && !stop.signal.aborted) {
        const index = next++;
        const cost = costs[index];
        let reported = 0;
        const report = (fraction: number) => {
          if (fraction <= reported || total === 0) return;
          done += (fraction - reported) * cost;
          reported = fraction;
          onProgress?.(Math.min(done / total, 1));
        };
        queue.promised -= cost;
        const output = await this.enqueue(name, pieces[index], { priority, signal: stop.signal, onProgress: report });
        outputs[index] = keep ? keep(output) : output;
        report(1);
      }
    };
    queue.promised += total;
    try {
      // One more than can run, so that a thread finds its next piece waiting.
      await Promise.all(Array.from({ length: this.size + 1 }, work));
      stop.signal.throwIfAborted();
      return outputs;
    } finally {
      stop.abort();
      signal?.removeEventListener('abort', abort);
      for (const cost of costs.slice(next)) queue.promised -= cost;
    }
  }

  get statistics() {
    const { queues, totals, busyThreads, threads } = this.scheduler;
    const queued = RANKS.map((rank) => ({ rank, calls: queues[rank].length, seconds: queues[rank].backlog / 1e6 }));
    return { ...totals, threads: threads.threads.length, busyThreads, queued };
  }

  /** Stops the threads. What is still queued or running is rejected. */
  async close(): Promise<void> {
    this.closed = new ServiceError('unavailable', 'The service is shutting down.');
    await this.scheduler.stop(this.closed);
  }

  /** Throws `overloaded` if work of this rank would be refused now. */
  private admit(rank: Rank): void {
    if (rank === 'job') return;
    const { queues } = this.scheduler;
    const wait = (queues[rank].backlog + (rank === 'bulk' ? queues.quote.backlog : 0)) / this.size;
    const maxWait = rank === 'quick' ? QUICK_WAIT : workLimitOf(this.settings);
    if (queues[rank].length < this.settings.QUEUE_LIMIT && wait <= maxWait) return;
    const retryAfter = Math.max(1, Math.ceil(wait / 1e6));
    throw new ServiceError('overloaded', `The queue is full. Try again in ${retryAfter} s.`, { retryAfter });
  }

  private enqueue<Name extends TaskName>(name: Name, piece: CallInput<unknown>, options: RunOptions) {
    const call = () => this.call(name, piece, options);
    // Calls that serve no request or job would each be a trace of their own.
    if (currentTrace() === undefined) return call();
    const rank = rankOf(options.priority ?? 'quote', piece.cost);
    return inSpan(name, { attributes: { 'corridor.rank': rank, 'corridor.estimate_ms': piece.cost / 1000 } }, call);
  }

  private call<Name extends TaskName>(
    name: Name,
    { input, cost, attachments }: CallInput<unknown>,
    options: RunOptions,
  ) {
    const { priority = 'quote', signal, onProgress } = options;
    return new Promise<OutputOf<Name>>((resolve, reject) => {
      if (signal?.aborted) throw signal.reason;
      if (this.closed) throw this.closed;
      const abort = () => {
        this.scheduler.drop(call);
        call.reject(signal?.reason);
      };
      const settling = (settle: (outcome: never) => void) => (outcome: unknown) => {
        signal?.removeEventListener('abort', abort);
        settle(outcome as never);
      };
      const call: Call = {
        name,
        input,
        attachments,
        cost,
        priority,
        onProgress,
        resolve: settling(resolve),
        reject: settling(reject),
      };
      signal?.addEventListener('abort', abort);
      this.scheduler.add(call);
    });
  }
}
