import type { Redis } from 'ioredis';
import { totalCost } from '../../../pricing/work-items.ts';
import { asBuffer, type Work, type WorkType } from '../../books/work.ts';
import type { Problem } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { currentTrace } from '../../tracing/spans.ts';
import { VERSION } from '../../version.ts';
import type { Idempotency } from '../idempotency.ts';
import { type Backlog, finishingTimes, positionOf } from '../jobs.ts';
import { footprintOf } from '../room.ts';
import type { JobState } from '../schemas.ts';
import { PATIENCE } from './connection.ts';
import { FORMAT_VERSION, keysOf, listKeyOf, repeatKeyOf, type Ticket } from './format.ts';
import { defineScripts, type RunScript } from './scripts.ts';

export type Admission =
  | { readonly outcome: 'admitted' }
  | { readonly outcome: 'too-many' }
  | { readonly outcome: 'no-room'; readonly capacity: number }
  | { readonly outcome: 'repeated'; readonly id: string; readonly fingerprint: string };

export interface ChunkClaim extends Pick<Work, 'type' | 'shared'> {
  /** The span that submitted the job. */
  readonly trace: string | undefined;
  /** How often the chunk has been taken and not handed back, this time included. */
  readonly tries: number;
  /** Null if its output is already stored. */
  readonly chunk: Uint8Array | null;
}

export type JobEnding =
  | { readonly status: 'done'; readonly answer?: readonly Uint8Array[] }
  | { readonly status: 'failed'; readonly error: Problem }
  | { readonly status: 'cancelled' };

/** Outputs are fetched this many at a time. */
const PAGE = 8;

const fieldsOf = (fields: Record<string, string | number | Buffer | undefined>) =>
  Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [name, value]));

/** The steps of a job's life in Redis. The queue of its chunks is BullMQ's. */
export class Store {
  private readonly redis: Redis;
  private readonly settings: Settings;
  private readonly run: RunScript;
  /** Milliseconds for which a submission may be silent before its job lapses. */
  private readonly lease: number;

  constructor(redis: Redis, settings: Settings) {
    this.redis = redis;
    this.settings = settings;
    this.run = defineScripts(redis);
    this.lease = Math.ceil(1000 * settings.JOB_LEASE_SECONDS) + PATIENCE;
  }

  /** Takes a place among the unfinished jobs, and room for the request and the result. */
  async admit(owner: string, job: JobState, work: Work, idempotency: Idempotency | undefined): Promise<Admission> {
    const { id, type, status, rows, createdAt } = job;
    const room = footprintOf(work);
    const repeatKey = idempotency && repeatKeyOf(idempotency.key);
    const terms = {
      maxJobs: this.settings.JOB_LIMIT,
      assumedLimit: this.settings.JOB_MEMORY_MB * 2 ** 20,
      lease: this.lease,
      list: listKeyOf(owner),
      position: positionOf(job),
      room,
      repeatKey,
    };
    const shared = asBuffer(work.shared);
    const sizes = { rows, parts: work.chunks.length, cost: Math.ceil(totalCost(work.chunks)), done: 0 };
    const memory = { room, written: shared.length };
    const origin = { owner, createdAt, trace: currentTrace(), repeatKey, fingerprint: idempotency?.fingerprint };
    const record = fieldsOf({ version: FORMAT_VERSION, type, status, ...origin, ...sizes, ...memory, shared });
    return JSON.parse(String(await this.run('admit', id, JSON.stringify(terms), ...record))) as Admission;
  }

  /** False if the job has lapsed or finished. */
  async addChunks(id: string, first: number, chunks: Work['chunks']): Promise<boolean> {
    const bytes = chunks.reduce((sum, { input }) => sum + input.length, 0);
    const inputs = chunks.flatMap(({ input }, at) => [first + at, asBuffer(input)]);
    return (await this.run('fill', id, this.lease, bytes, ...inputs)) !== null;
  }

  /** Ends a submission. False if the job has lapsed. */
  async accept(id: string): Promise<boolean> {
    return (await this.run('accept', id)) !== null;
  }

  async withdraw(id: string): Promise<void> {
    await this.run('withdraw', id);
  }

  /** Undefined once the job has finished. */
  async claim({ id, index }: Ticket): Promise<ChunkClaim | undefined> {
    const reply = (await this.run('claim', id, index)) as [Buffer, Buffer, Buffer | null, number, Buffer | null] | null;
    if (!reply) return undefined;
    const [type, shared, trace, tries, chunk] = reply;
    // Copied, since a reply is a view of a larger buffer, all of which would be sent to the worker with it.
    return {
      type: type.toString() as WorkType,
      shared: new Uint8Array(shared),
      trace: trace?.toString(),
      tries,
      chunk: chunk && new Uint8Array(chunk),
    };
  }

  async handBack({ id, index }: Ticket): Promise<void> {
    await this.run('handBack', id, index);
  }

  /** Records a chunk's progress, and says whether it is still wanted. */
  async report({ id, index, cost }: Ticket, fraction: number): Promise<boolean> {
    return (await this.run('report', id, index, Math.floor(fraction * cost))) !== null;
  }

  /** Records a chunk's output, and says whether all are now solved. */
  async keep({ id, index, cost }: Ticket, output: Uint8Array | undefined): Promise<boolean> {
    const outputs = output ? [asBuffer(output)] : [];
    return (await this.run('store', id, index, Math.floor(cost), VERSION, ...outputs)) !== null;
  }

  /** Does nothing to a job that has already finished. */
  async finish(id: string, ending: JobEnding): Promise<void> {
    const { JOB_KEEP_SECONDS } = this.settings;
    const parts = ending.status === 'done' && ending.answer ? ending.answer.map(asBuffer) : [];
    const error = ending.status === 'failed' ? JSON.stringify(ending.error) : undefined;
    const fields = fieldsOf({ ...finishingTimes(JOB_KEEP_SECONDS), error });
    const keptFor = Math.ceil(1000 * JOB_KEEP_SECONDS);
    await this.run('finish', id, ending.status, VERSION, keptFor, parts.length, ...parts, ...fields);
  }

  async *outputs(id: string): AsyncGenerator<Uint8Array> {
    const { record, outputs } = keysOf(id);
    const parts = Number((await this.redis.hget(record, 'parts')) ?? 1);
    for (let first = 0; first < parts; first += PAGE) {
      const fields = Array.from({ length: Math.min(PAGE, parts - first) }, (_, at) => String(first + at));
      for (const output of await this.redis.hmgetBuffer(outputs, ...fields)) {
        if (!output) throw new Error('The job expired while its result was being read.');
        yield output;
      }
    }
  }

  async backlog(): Promise<Backlog> {
    return JSON.parse(String(await this.run('backlog', ''))) as Backlog;
  }
}
