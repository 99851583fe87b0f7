import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Work } from '../../books/work.ts';
import { ServiceError } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { checkRepeat, type Idempotency } from '../idempotency.ts';
import { type Backlog, type Jobs, type Log, newJob, type Owners } from '../jobs.ts';
import { doesNotFit, footprintOf, memoryFull, tooManyJobs } from '../room.ts';
import type { JobState } from '../schemas.ts';
import { Connection, faultOf, isFull, PATIENCE } from './connection.ts';
import { FORMAT_VERSION, PREFIX, queueNameOf, READABLE_VERSIONS, type Ticket } from './format.ts';
import { jobLister } from './lists.ts';
import { readRecord } from './record.ts';
import { Store } from './store.ts';
import { keyOf } from '../../attachments.ts';

/** Chunks are written this many at a time, so that neither Redis nor the event loop is held for long. */
const PAGE = 25;
/** Every so many milliseconds a repeat looks whether the submission before it has ended. */
const REPEAT_INTERVAL = 100;

/** A ticket is tried until its job finishes. It is the runner that fails a job whose chunk is taken too often. */
const TICKET_OPTIONS = {
  attempts: Number.MAX_SAFE_INTEGER,
  backoff: { type: 'fixed', delay: 500 },
  stackTraceLimit: 1,
  removeOnComplete: true,
  removeOnFail: true,
};

const unavailable = (fault: string) =>
  new ServiceError('unavailable', `${fault}. Accepted jobs go on once that is over.`, { retryAfter: 2 });

/** Jobs that any replica can accept and report, and that runners solve. */
export class RedisJobs implements Jobs {
  private readonly connection: Connection;
  private readonly store: Store;
  private readonly readLists: Jobs['list'];
  private readonly queue: Queue<Ticket>;
  private readonly settings: Settings;

  /** Resolves whether or not Redis is there, so that the rest of the service starts without it. */
  static async open(url: string, settings: Settings, log: Log): Promise<RedisJobs> {
    const waiting = { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: PATIENCE };
    const connection = new Connection(url, settings, waiting, log);
    await connection.settled();
    return new RedisJobs(connection, settings);
  }

  private constructor(connection: Connection, settings: Settings) {
    this.connection = connection;
    this.store = new Store(connection.redis, settings);
    this.readLists = jobLister(connection.redis);
    this.settings = settings;
    this.queue = new Queue<Ticket>(queueNameOf(FORMAT_VERSION), {
      connection: connection.redis,
      prefix: PREFIX,
      defaultJobOptions: TICKET_OPTIONS,
      // A Queue whose first exchange with Redis fails stays broken, so it is left with none to make.
      skipWaitingForReady: true,
      skipVersionCheck: true,
    });
    // The connection logs its own errors.
    this.queue.on('error', () => undefined);
  }

  submit(owner: string, work: Work, idempotency?: Idempotency): Promise<JobState> {
    return this.reaching(async () => {
      for (;;) {
        const job = newJob(work);
        const admission = await this.store.admit(owner, job, work, idempotency);
        if (admission.outcome === 'too-many') throw tooManyJobs(this.settings.JOB_LIMIT);
        if (admission.outcome === 'no-room') throw doesNotFit(footprintOf(work), admission.capacity);
        if (admission.outcome === 'admitted') return this.write(job, work);
        checkRepeat(idempotency, admission.fingerprint);
        const earlier = await this.onceAccepted(admission.id);
        if (earlier) return earlier;
      }
    });
  }

  async find(owners: Owners, id: string): Promise<JobState | undefined> {
    const record = await this.reaching(async () =>
      /^[\da-f-]{36}$/.test(id) ? readRecord(this.connection.redis, id) : undefined,
    );
    if (!record || !owners.includes(record.owner)) return undefined;
    if (READABLE_VERSIONS.includes(record.version)) return record.state;
    const detail = `This job is stored in format ${record.version}, and this server reads up to format ${FORMAT_VERSION}.`;
    throw new ServiceError('unavailable', detail);
  }

  list(owners: Owners, count: number, before?: string): Promise<JobState[]> {
    return this.reaching(() => this.readLists(owners, count, before));
  }

  async cancel(owners: Owners, id: string): Promise<JobState | undefined> {
    if (!(await this.find(owners, id))) return undefined;
    await this.reaching(() => this.store.finish(id, { status: 'cancelled' }));
    return this.find(owners, id);
  }

  parts(id: string): AsyncIterable<Uint8Array> {
    return this.store.outputs(id);
  }

  backlog(): Promise<Backlog> {
    return this.reaching(() => this.store.backlog());
  }

  async close(): Promise<void> {
    this.connection.close();
    await this.queue.close().catch(() => undefined);
  }

  /** A job that is only partly written is withdrawn or, if this process or Redis is gone, lapses by itself. */
  private async write(job: JobState, work: Work): Promise<JobState> {
    try {
      await this.enqueue(job.id, work);
      if (await this.store.accept(job.id)) return job;
      throw unavailable('Redis was too slow to take all of this job');
    } catch (error) {
      this.store.withdraw(job.id).catch(() => undefined);
      throw isFull(error as Error) ? memoryFull() : error;
    }
  }

  private async enqueue(id: string, { shared, markets, chunks }: Work): Promise<void> {
    if (chunks.length === 0) return this.store.finish(id, { status: 'done' });
    if (!(await this.store.addAttachments(id, { [keyOf(shared)]: shared, ...markets }))) return;
    for (let first = 0; first < chunks.length; first += PAGE) {
      const page = chunks.slice(first, first + PAGE);
      if (!(await this.store.addChunks(id, first, page))) return;
      const tickets = page.map(({ cost, markets: keys }, at) => ({
        version: FORMAT_VERSION,
        id,
        index: first + at,
        cost,
        markets: keys,
      }));
      // The first chunks of every job come before the later ones of any, so a small job overtakes a large one.
      await this.queue.addBulk(tickets.map((data) => ({ name: 'chunk', data, opts: { priority: data.index + 1 } })));
    }
  }

  /** Waits for a submission that may still be under way on another replica. Undefined if that came to nothing. */
  private async onceAccepted(id: string): Promise<JobState | undefined> {
    for (;;) {
      const record = await readRecord(this.connection.redis, id);
      if (!record || record.accepted) return record?.state;
      await sleep(REPEAT_INTERVAL);
    }
  }

  private async reaching<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.connection.fault) throw unavailable(this.connection.fault);
    try {
      return await work();
    } catch (error) {
      if (error instanceof ServiceError) throw error;
      this.connection.note(error as Error);
      throw unavailable(faultOf(error as Error));
    }
  }
}
