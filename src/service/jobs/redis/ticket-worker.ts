import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Settings } from '../../settings.ts';
import { backoff, SILENCE } from './connection.ts';
import { PREFIX, queueNameOf, type Ticket } from './format.ts';

/** In seconds. A wait for a ticket must end before its connection is taken for a silent one. */
const MAX_WAIT = Math.floor(SILENCE / 2000);

/** BullMQ's worker on the queue of one format version, made to wait while Redis refuses it. */
export class TicketWorker extends Worker<Ticket> {
  private refusals = 0;

  /** If `take` throws, or the process dies in it, the ticket is given out again. */
  constructor(version: number, take: (ticket: Ticket) => Promise<void>, redis: Redis, settings: Settings) {
    const lease = Math.ceil(1000 * settings.JOB_LEASE_SECONDS);
    super(queueNameOf(version), ({ data }) => take(data), {
      connection: redis,
      prefix: PREFIX,
      // No more than can run: a chunk that waited here could be running on another runner.
      concurrency: settings.WORKERS,
      lockDuration: lease,
      stalledInterval: Math.ceil(lease / 2),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
      drainDelay: MAX_WAIT,
      // It needs INFO, and a worker that is denied that never starts.
      skipVersionCheck: true,
    });
  }

  override get maximumBlockTimeout(): number {
    return MAX_WAIT;
  }

  /** BullMQ waits after a lost connection, but after any other error it asks again at once. */
  protected override async moveToActive(token: string, name?: string) {
    try {
      const job = await super.moveToActive(token, name);
      this.refusals = 0;
      return job;
    } catch (error) {
      await sleep(backoff(this.refusals++));
      throw error;
    }
  }
}
