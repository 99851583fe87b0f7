import { setTimeout as sleep } from 'node:timers/promises';
import type { SolvedChunk } from '../../../../workers/chunks.ts';
import { combineInPool } from '../../pool/books.ts';
import { isListing, type Work } from '../../books/work.ts';
import { Pool } from '../../pool/pool.ts';
import { problem } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { inSpan } from '../../tracing/spans.ts';
import { type Backlog, failureOf, type Log } from '../jobs.ts';
import { backoff, Connection, isReply } from './connection.ts';
import { READABLE_VERSIONS, type Ticket } from './format.ts';
import { type ChunkClaim, type JobEnding, Store } from './store.ts';
import { TicketWorker } from './ticket-worker.ts';
import { type Attachments, RecentAttachments } from '../../attachments.ts';

/** Every so many milliseconds a chunk reports its progress, and learns whether its job was cancelled. */
const REPORT_INTERVAL = 200;
/** A chunk that more runners than this took and never handed back is presumed to be what kills them. */
const MAX_TRIES = 10;
/** In milliseconds: how long a runner that is told to stop waits for its chunks, and then for Redis. */
const STOPPING_PATIENCE = 3000;
/** Of the markets that a runner holds, so as not to fetch them for each chunk. */
const HELD_BYTES = 16 * 2 ** 20;

/** Takes chunks of any job from Redis, and solves them on this process's workers. */
export class Runner {
  readonly pool: Pool;
  private readonly connection: Connection;
  private readonly store: Store;
  private readonly workers: TicketWorker[];
  private readonly log: Log;
  private readonly recent = new RecentAttachments(HELD_BYTES);
  private stopping = false;
  private givingUp = false;

  static async start(url: string, settings: Settings, log: Log): Promise<Runner> {
    const pool = new Pool(settings);
    await pool.ready();
    return new Runner(pool, new Connection(url, settings, { maxRetriesPerRequest: null }, log), settings, log);
  }

  private constructor(pool: Pool, connection: Connection, settings: Settings, log: Log) {
    this.pool = pool;
    this.connection = connection;
    this.store = new Store(connection.redis, settings);
    this.log = log;
    this.workers = READABLE_VERSIONS.map((version) =>
      new TicketWorker(version, this.take.bind(this), connection.redis, settings)
        .on('error', (error) => {
          // The others are of a lost lease, or of a connection that is being replaced.
          if (isReply(error)) connection.note(error);
          else log.debug({ cause: error.message }, 'the queue reported an error');
        })
        .on('failed', (job, { message }) => {
          log.warn({ job: job?.data.id, chunk: job?.data.index, cause: message }, 'chunk handed back');
        }),
    );
  }

  /** Why it takes no chunks, if it does not. */
  get fault(): string | undefined {
    return this.stopping ? 'The runner is shutting down' : this.connection.fault;
  }

  async backlog(): Promise<Backlog> {
    if (this.connection.fault) throw new Error(this.connection.fault);
    return this.store.backlog();
  }

  /** Finishes the chunks in hand if they are nearly done, and otherwise hands them back for other runners. */
  async close(): Promise<void> {
    this.stopping = true;
    const closed = Promise.allSettled(this.workers.map((worker) => worker.close()));
    const closedOrLate = () => Promise.race([closed, sleep(STOPPING_PATIENCE, undefined, { ref: false })]);
    await closedOrLate();
    this.givingUp = true;
    await this.pool.close();
    await closedOrLate();
    this.connection.close();
  }

  private async take(ticket: Ticket): Promise<void> {
    const claim = await this.patiently(() => this.store.claim(ticket));
    if (!claim) return;
    const attributes = { 'corridor.job.id': ticket.id, 'corridor.job.chunk': ticket.index };
    try {
      await inSpan('job chunk', { parent: claim.trace, attributes }, () => this.work(ticket, claim));
    } catch (error) {
      await this.patiently(() => this.store.handBack(ticket));
      throw error;
    }
  }

  private async work(ticket: Ticket, claim: ChunkClaim): Promise<void> {
    if (claim.tries > MAX_TRIES) {
      const error = problem('internal', `A part of this job was started ${MAX_TRIES} times, and never finished.`);
      return this.finish(ticket, { status: 'failed', error });
    }
    const attachments = await this.attachmentsFor(ticket, claim);
    if (!attachments) {
      // Only a job that has finished lacks them, and that stays as it is, unless Redis has lost a key.
      return this.finish(ticket, {
        status: 'failed',
        error: problem('internal', 'Redis has lost a part of this job.'),
      });
    }
    const solved = claim.chunk
      ? await this.orFail(ticket, this.solve(ticket, claim, claim.chunk, attachments))
      : undefined;
    if (await this.patiently(() => this.store.keep(ticket, solved))) {
      await this.conclude(ticket, { type: claim.type, shared: attachments[claim.sharedKey] });
    }
    this.log.debug({ job: ticket.id, chunk: ticket.index }, 'chunk ended');
  }

  private async attachmentsFor({ id, markets = [] }: Ticket, claim: ChunkClaim): Promise<Attachments | undefined> {
    const keys = [claim.sharedKey, ...markets];
    // While one waits for Redis, another chunk may push out what was held.
    for (let { given } = claim; ;) {
      const lacking = this.recent.lacking(keys, given);
      if (lacking.length === 0) return this.recent.use(keys, given);
      const fetched = await this.patiently(() => this.store.attachments(id, lacking));
      if (!fetched) return undefined;
      given = { ...given, ...fetched };
    }
  }

  /** Undefined if the job finished meanwhile. */
  private async solve(
    ticket: Ticket,
    { type, sharedKey, workLimit, doneBefore }: ChunkClaim,
    chunk: Uint8Array,
    attachments: Attachments,
  ): Promise<SolvedChunk | undefined> {
    const unwanted = new AbortController();
    let fraction = 0;
    const report = async () => {
      if (!this.connection.fault && !(await this.store.report(ticket, fraction))) unwanted.abort();
    };
    const timer = setInterval(() => void report().catch(() => undefined), REPORT_INTERVAL);
    const options = {
      priority: 'job',
      signal: unwanted.signal,
      onProgress: (now: number) => (fraction = now),
    } as const;
    try {
      const input = { type, chunk, sharedKey, workLimit, doneBefore };
      return await this.pool.run('solveChunk', { input, attachments, cost: ticket.cost }, options);
    } catch (error) {
      if (unwanted.signal.aborted) return undefined;
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  private async conclude(ticket: Ticket, work: Pick<Work, 'type' | 'shared'>): Promise<void> {
    if (isListing(work.type)) return this.finish(ticket, { status: 'done' });
    const outputs: Uint8Array[] = [];
    for await (const output of this.store.outputs(ticket.id)) outputs.push(new Uint8Array(output));
    const answer = await this.orFail(ticket, combineInPool(this.pool, work, outputs, { priority: 'job' }));
    if (answer) await this.finish(ticket, { status: 'done', answer });
  }

  /** Work that fails in the pool would fail on any runner, so it fails the job. */
  private async orFail<Value>(ticket: Ticket, work: Promise<Value>): Promise<Value | undefined> {
    try {
      return await work;
    } catch (error) {
      if (this.givingUp) throw error;
      await this.finish(ticket, { status: 'failed', error: failureOf(error, ticket.id, this.log) });
      return undefined;
    }
  }

  private finish({ id }: Ticket, ending: JobEnding): Promise<void> {
    return this.patiently(() => this.store.finish(id, ending));
  }

  /** Repeats a step until Redis takes it. That Redis is full or loading is no fault of the job, and loses no work. */
  private async patiently<Value>(step: () => Promise<Value>): Promise<Value> {
    for (let failures = 0; ; failures++) {
      try {
        return await step();
      } catch (error) {
        if (this.givingUp) throw error;
        this.connection.note(error as Error);
        await sleep(backoff(failures));
      }
    }
  }
}
