import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { backoff, SILENCE } from './connection.ts';
import { PREFIX, queueNameOf, type Ticket } from './format.ts';

/** In seconds. A wait for a ticket must end before its connection is taken for a silent one. */
const LONGEST_WAIT = Math.floor(SILENCE / 2000);

interface Options {
  readonly redis: Redis;
  readonly concurrency: number;
  readonly leaseSeconds: number;
}

/** BullMQ's worker on the queue of one format version, made to wait while Redis refuses it. */
export class TicketWorker extends Worker<Ticket> {
  private refusals = 0;

  /** If `take` throws, or the process dies in it, the ticket is given out again. */
  constructor(version: number, take: (ticket: Ticket) => Promise<void>, { redis, concurrency, leaseSeconds }: Options) {
    const lease = Math.ceil(1000 * leaseSeconds);
    super(queueNameOf(version), ({ data }) => take(data), {
      connection: redis,
      prefix: PREFIX,
      concurrency,
      lockDuration: lease,
      stalledInterval: Math.ceil(lease / 2),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
      drainDelay: LONGEST_WAIT,
      // It needs INFO, and a worker that is denied that never starts.
      skipVersionCheck: true,
    });
  }

  override get maximumBlockTimeout(): number {
    return LONGEST_WAIT;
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
