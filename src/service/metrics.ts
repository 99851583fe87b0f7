import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Pool } from './pool/pool.ts';

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

type MetricSample = readonly [value: number, labels?: Record<string, string>];
type Statistics = Pool['statistics'];

/** The chunks of jobs that are unsolved and not in this process's pool, and their estimated work. */
export interface WaitingChunks {
  readonly chunks: number;
  readonly workSeconds: number;
}

/** Metrics that are read from a source at each scrape. Those that end in _total are counters. */
export type MetricTable<Source> = Record<
  string,
  { readonly help: string; readonly label?: string; readonly read: (source: Source) => MetricSample[] }
>;

const QUEUE_METRICS: MetricTable<Statistics['queued']> = {
  corridor_queue_depth: {
    help: 'Calls, and chunks of jobs, that wait for a thread.',
    label: 'rank',
    read: (queued) => queued.map(({ rank, calls }) => [calls, { rank }]),
  },
  corridor_queue_work_seconds: {
    help: 'Estimated work that waits for a thread.',
    label: 'rank',
    read: (queued) => queued.map(({ rank, seconds }) => [seconds, { rank }]),
  },
};

const POOL_METRICS: MetricTable<Statistics> = {
  corridor_pool_threads: { help: 'Threads in the pool.', read: ({ threads }) => [[threads]] },
  corridor_pool_busy_threads: { help: 'Threads that have work.', read: ({ busyThreads }) => [[busyThreads]] },
  corridor_pool_busy_seconds_total: {
    help: 'Time that threads have had work.',
    read: ({ busySeconds }) => [[busySeconds]],
  },
  corridor_pool_calls_total: { help: 'Calls sent to threads.', read: ({ calls }) => [[calls]] },
  corridor_pool_messages_total: { help: 'Messages that carried those calls.', read: ({ messages }) => [[messages]] },
  corridor_pool_lost_threads_total: {
    help: 'Threads that crashed, or were killed for ignoring a cancellation.',
    label: 'how',
    read: ({ crashed, killed }) => [
      [crashed, { how: 'crashed' }],
      [killed, { how: 'killed' }],
    ],
  },
};

const withJobs = (queued: Statistics['queued'], backlog: WaitingChunks | undefined) =>
  queued.map((queue) =>
    queue.rank === 'job' && backlog
      ? { ...queue, calls: queue.calls + backlog.chunks, seconds: queue.seconds + backlog.workSeconds }
      : queue,
  );

export class Metrics {
  readonly registry = new Registry();

  readonly latency = new Histogram({
    name: 'corridor_request_duration_seconds',
    help: 'Time from the first byte of a request to the last of its answer.',
    labelNames: ['route', 'method', 'status', 'pricing_method'] as const,
    buckets: SECONDS,
    registers: [this.registry],
  });

  readonly refusals = new Counter({
    name: 'corridor_refusals_total',
    help: 'Answers that were a problem, by its code.',
    labelNames: ['code'] as const,
    registers: [this.registry],
  });

  /** The work of jobs that waits outside the pool, once there is a job queue. */
  jobBacklog = (): Promise<WaitingChunks | undefined> => Promise.resolve(undefined);

  constructor(pool: Pool) {
    this.watch(QUEUE_METRICS, async () => withJobs(pool.statistics.queued, await this.jobBacklog()));
    this.watch(POOL_METRICS, () => pool.statistics);
    collectDefaultMetrics({ register: this.registry });
  }

  watch<Source>(table: MetricTable<Source>, source: () => Source | Promise<Source>): void {
    for (const [name, { help, label, read }] of Object.entries(table)) {
      const collect = async () => {
        const samples = read(await source());
        metric.reset();
        // A metric without labels would show a 0 that nobody measured.
        if (!label) metric.remove();
        for (const [value, labels = {}] of samples) metric.inc(labels, value);
      };
      const options = { name, help, labelNames: label ? [label] : [], registers: [this.registry], collect };
      const metric: Counter | Gauge = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    }
  }
}
