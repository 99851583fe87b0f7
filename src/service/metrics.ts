import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Pool } from './pool/pool.ts';

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

type Sample = readonly [value: number, labels?: Record<string, string>];
type Statistics = Pool['statistics'];

interface PoolMetric {
  readonly help: string;
  readonly label?: string;
  readonly read: (statistics: Statistics) => Sample[];
}

/** Those that end in _total are counters. */
const POOL_METRICS: Record<string, PoolMetric> = {
  corridor_queue_depth: {
    help: 'Calls that wait for a thread.',
    label: 'rank',
    read: ({ queued }) => queued.map(({ rank, calls }) => [calls, { rank }]),
  },
  corridor_queue_work_seconds: {
    help: 'Estimated work that waits for a thread.',
    label: 'rank',
    read: ({ queued }) => queued.map(({ rank, seconds }) => [seconds, { rank }]),
  },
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

function watchPool(pool: Pool, registry: Registry): void {
  for (const [name, { help, label, read }] of Object.entries(POOL_METRICS)) {
    const collect = () => {
      metric.reset();
      for (const [value, labels = {}] of read(pool.statistics)) metric.inc(labels, value);
    };
    const options = { name, help, labelNames: label ? [label] : [], registers: [registry], collect };
    const metric: Counter | Gauge = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
  }
}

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

  constructor(pool: Pool) {
    watchPool(pool, this.registry);
    collectDefaultMetrics({ register: this.registry });
  }
}
