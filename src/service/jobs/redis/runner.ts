import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { combineInPool } from '../../books/in-pool.ts';
import { isListing } from '../../books/work.ts';
import { Pool } from '../../pool/pool.ts';
import { problem } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { failureOf, type Log } from '../jobs.ts';
import { connect } from './connect.ts';
import { PREFIX, QUEUE_NAME, type Ticket } from './format.ts';
import { type Claim, Store } from './store.ts';

/** Every so many milliseconds a chunk reports its progress, and learns whether its job was cancelled. */
const REPORT_INTERVAL = 200;
/** A chunk that is taken more often than this is presumed to be what kills its runners. */
const MOST_TRIES = 10;
/** In milliseconds: how long a runner that is told to stop waits for its chunks, and then for Redis. */
const STOPPING_PATIENCE = 3000;

/** Takes chunks of any job from Redis, and solves them on this process's workers. */
export class Runner {
  private readonly pool: Pool;
  private readonly redis: Redis;
  private readonly store: Store;
  private readonly worker: Worker<Ticket>;
  private readonly log: Log;
  private givingUp = false;

  static async start(url: string, settings: Settings, log: Log): Promise<Runner> {
    const pool = new Pool(settings);
    await pool.ready();
    return new Runner(pool, connect(url, { maxRetriesPerRequest: null }, log), settings, log);
  }

  private constructor(pool: Pool, redis: Redis, settings: Settings, log: Log) {
    this.pool = pool;
    this.redis = redis;
    this.store = new Store(redis, settings);
    this.log = log;
    const lease = Math.ceil(1000 * settings.JOB_LEASE_SECONDS);
    this.worker = new Worker<Ticket>(QUEUE_NAME, ({ data }) => this.take(data), {
      connection: redis,
      prefix: PREFIX,
      // No more than can run: a chunk that waited here could be running on another runner.
      concurrency: pool.size,
      lockDuration: lease,
      stalledInterval: Math.ceil(lease / 2),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
    });
    this.worker.on('error', ({ message }) => {
      if (redis.status === 'ready') log.warn({ cause: message }, 'the queue reported an error');
    });
    this.worker.on('failed', (job, { message }) => {
      log.warn({ job: job?.data.id, chunk: job?.data.index, cause: message }, 'chunk handed back');
    });
  }

  /** Finishes the chunks in hand if they are nearly done, and otherwise hands them back for other runners. */
  async close(): Promise<void> {
    const closed = this.worker.close().catch(() => undefined);
    const closedOrLate = () => Promise.race([closed, sleep(STOPPING_PATIENCE, undefined, { ref: false })]);
    await closedOrLate();
    this.givingUp = true;
    await this.pool.close();
    await closedOrLate();
    this.redis.disconnect();
  }

  /** If this throws, or the process dies in it, BullMQ gives the ticket out again. */
  private async take(ticket: Ticket): Promise<void> {
    const claim = await this.store.claim(ticket);
    if (!claim) return;
    if (claim.tries > MOST_TRIES) {
      const error = problem('internal', `A part of this job was started ${MOST_TRIES} times, and never finished.`);
      return this.store.finish(ticket.id, { status: 'failed', error });
    }
    const output = claim.chunk ? await this.orFail(ticket, this.solve(ticket, claim, claim.chunk)) : undefined;
    if (await this.store.keep(ticket, output)) await this.conclude(ticket, claim);
    this.log.debug({ job: ticket.id, chunk: ticket.index }, 'chunk ended');
  }

  /** Undefined if the job finished meanwhile. */
  private async solve(ticket: Ticket, { type, shared }: Claim, chunk: Uint8Array): Promise<Uint8Array | undefined> {
    const unwanted = new AbortController();
    let share = 0;
    const report = async () => {
      if (this.redis.status === 'ready' && !(await this.store.report(ticket, share))) unwanted.abort();
    };
    const timer = setInterval(() => void report().catch(() => undefined), REPORT_INTERVAL);
    const options = { priority: 'job', signal: unwanted.signal, onProgress: (now: number) => (share = now) } as const;
    try {
      return await this.pool.run('solveChunk', { input: { type, shared, chunk }, cost: ticket.cost }, options);
    } catch (error) {
      if (unwanted.signal.aborted) return undefined;
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  private async conclude(ticket: Ticket, claim: Claim): Promise<void> {
    if (isListing(claim.type)) return this.store.finish(ticket.id, { status: 'done' });
    const outputs: Uint8Array[] = [];
    for await (const output of this.store.outputs(ticket.id)) outputs.push(new Uint8Array(output));
    const answer = await this.orFail(ticket, combineInPool(this.pool, claim, outputs, { priority: 'job' }));
    if (answer) await this.store.finish(ticket.id, { status: 'done', answer });
  }

  /** Work that fails in the pool would fail on any runner, so it fails the job. */
  private async orFail<Value>({ id }: Ticket, work: Promise<Value>): Promise<Value | undefined> {
    try {
      return await work;
    } catch (error) {
      if (this.givingUp) throw error;
      await this.store.finish(id, { status: 'failed', error: failureOf(error, id, this.log) });
      return undefined;
    }
  }
}
