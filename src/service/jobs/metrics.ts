// The jobs' part of /metrics, in a service and in a runner.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Metrics, MetricTable } from '../metrics.ts';
import type { Backlog, Jobs } from './jobs.ts';

/** Milliseconds that a scrape waits for the store. */
const PATIENCE = 2000;

/** While the store does not answer, its figures are left out. */
const JOB_METRICS: MetricTable<Backlog | undefined> = {
  corridor_job_store_up: { help: '1 if the job store answered this scrape.', read: (backlog) => [[backlog ? 1 : 0]] },
  corridor_jobs: {
    help: 'Unfinished jobs.',
    label: 'status',
    read: (backlog) => (backlog ? (['queued', 'running'] as const).map((status) => [backlog[status], { status }]) : []),
  },
  corridor_jobs_oldest_age_seconds: {
    help: 'The age of the oldest unfinished job, or 0.',
    read: (backlog) => (backlog ? [[secondsSince(backlog.oldestCreatedAt)]] : []),
  },
  corridor_jobs_failed_total: {
    help: 'Jobs that failed.',
    read: (backlog) => (backlog ? [[backlog.failed]] : []),
  },
};

const secondsSince = (moment: string | undefined) => (moment ? Math.max(Date.now() - Date.parse(moment), 0) / 1000 : 0);

export function watchJobs(metrics: Metrics, jobs: Pick<Jobs, 'backlog'>): void {
  let reading: Promise<Backlog | undefined> | undefined;
  // The metrics of one scrape share a reading, and none is added to one that hangs.
  const read = () => {
    reading ??= jobs
      .backlog()
      .catch(() => undefined)
      .finally(() => (reading = undefined));
    return Promise.race([reading, sleep(PATIENCE, undefined, { ref: false })]);
  };
  metrics.watch(JOB_METRICS, read);
  metrics.jobBacklog = read;
}
