import { once } from 'node:events';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Work } from '../../books/work.ts';
import { ServiceError } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { checkRoom, type Jobs, type Log, newJob, tooManyJobs } from '../jobs.ts';
import type { JobState } from '../schemas.ts';
import { connect } from './connect.ts';
import { FORMAT_VERSION, PREFIX, QUEUE_NAME, type Ticket } from './format.ts';
import { Store } from './store.ts';

/** In milliseconds: how long Redis may take to connect at the start, or to answer a command. */
const PATIENCE = 3000;
/** Chunks are written this many at a time, so that neither Redis nor the event loop is held for long. */
const PAGE = 25;
/** The share of Redis's maxmemory that jobs may fill. The rest is for the queue, and for errors of estimate. */
const USABLE_MEMORY = 0.8;

/** A ticket is tried until its job finishes. It is the runner that fails a job whose chunk is taken too often. */
const TICKET_OPTIONS = {
  attempts: Number.MAX_SAFE_INTEGER,
  backoff: { type: 'fixed', delay: 500 },
  stackTraceLimit: 1,
  removeOnComplete: true,
  removeOnFail: true,
};

/** Jobs that any replica can accept and report, and that runners solve. */
export class RedisJobs implements Jobs {
  private readonly redis: Redis;
  private readonly store: Store;
  private readonly settings: Settings;
  private readonly log: Log;
  /** Made on first use, since a Queue whose first exchange with Redis fails stays broken. */
  private queue: Promise<Queue<Ticket>> | undefined;

  /** Resolves whether or not Redis is there, so that the rest of the service starts without it. */
  static async open(url: string, settings: Settings, log: Log): Promise<RedisJobs> {
    const redis = connect(url, { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: PATIENCE }, log);
    await once(redis, 'ready', { signal: AbortSignal.timeout(PATIENCE) }).catch(() => undefined);
    return new RedisJobs(redis, settings, log);
  }

  private constructor(redis: Redis, settings: Settings, log: Log) {
    this.redis = redis;
    this.store = new Store(redis, settings);
    this.settings = settings;
    this.log = log;
  }

  submit(owner: string, work: Work): Promise<JobState> {
    return this.reaching(async () => {
      const { used, capacity } = await this.store.memory();
      checkRoom(work, used, USABLE_MEMORY * capacity);
      const job = newJob(work);
      try {
        if (!(await this.store.admit(owner, job, work))) throw tooManyJobs(this.settings.JOB_LIMIT);
        await this.enqueue(job.id, work);
      } catch (error) {
        this.withdraw(job.id);
        throw error;
      }
      return job;
    });
  }

  find(owner: string, id: string): Promise<JobState | undefined> {
    return this.reaching(async () => (/^[\da-f-]{36}$/.test(id) ? this.store.read(owner, id) : undefined));
  }

  async cancel(owner: string, id: string): Promise<JobState | undefined> {
    if (!(await this.find(owner, id))) return undefined;
    await this.reaching(() => this.store.finish(id, { status: 'cancelled' }));
    return this.find(owner, id);
  }

  parts(id: string): AsyncIterable<Uint8Array> {
    return this.store.outputs(id);
  }

  async close(): Promise<void> {
    this.redis.disconnect();
    await this.queue?.then((queue) => queue.close()).catch(() => undefined);
  }

  private async enqueue(id: string, { chunks }: Work): Promise<void> {
    if (chunks.length === 0) return this.store.finish(id, { status: 'done' });
    const queue = await (this.queue ??= this.openQueue());
    for (let first = 0; first < chunks.length; first += PAGE) {
      const page = chunks.slice(first, first + PAGE);
      await this.store.addChunks(id, first, page);
      const tickets = page.map(({ cost }, at) => ({ version: FORMAT_VERSION, id, index: first + at, cost }));
      // The first chunks of every job come before the later ones of any, so a small job overtakes a large one.
      await queue.addBulk(tickets.map((data) => ({ name: 'chunk', data, opts: { priority: data.index + 1 } })));
    }
  }

  private async openQueue(): Promise<Queue<Ticket>> {
    const options = { connection: this.redis, prefix: PREFIX, skipWaitingForReady: true };
    const queue = new Queue<Ticket>(QUEUE_NAME, { ...options, defaultJobOptions: TICKET_OPTIONS });
    // The connection logs its own errors.
    queue.on('error', () => undefined);
    try {
      await queue.waitUntilReady();
      return queue;
    } catch (error) {
      this.queue = undefined;
      await queue.close().catch(() => undefined);
      throw error;
    }
  }

  /** Frees the place of a job that was only partly written, as soon as Redis answers again. */
  private withdraw(id: string): void {
    this.store.finish(id, { status: 'cancelled' }).catch(() => {
      if (this.redis.status !== 'end') setTimeout(this.withdraw.bind(this, id), PATIENCE).unref();
    });
  }

  private async reaching<Value>(work: () => Promise<Value>): Promise<Value> {
    const unavailable = () =>
      new ServiceError('unavailable', 'The job store cannot be reached. Accepted jobs go on when it is back.', {
        retryAfter: 2,
      });
    if (this.redis.status !== 'ready') throw unavailable();
    try {
      return await work();
    } catch (error) {
      if (error instanceof ServiceError) throw error;
      this.log.warn({ cause: (error as Error).message }, 'Redis refused a command');
      throw unavailable();
    }
  }
}
