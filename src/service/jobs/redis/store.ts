import type { Redis } from 'ioredis';
import type { ChunkInput, SolvedChunk } from '../../../../workers/chunks.ts';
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
import { attachedFieldOf, FORMAT_VERSION, keysOf, listKeyOf, repeatKeyOf, type Ticket } from './format.ts';
import { defineScripts, type RunScript } from './scripts.ts';
import { type Attachments, keyOf } from '../../attachments.ts';

export type Admission =
  | { readonly outcome: 'admitted' }
  | { readonly outcome: 'too-many' }
  | { readonly outcome: 'no-room'; readonly capacity: number }
  | { readonly outcome: 'repeated'; readonly id: string; readonly fingerprint: string };

export interface ChunkClaim extends Omit<ChunkInput, 'chunk'> {
  /** The shared JSON of a job in format 1 or 2, which has no attachments in Redis. */
  readonly given: Attachments;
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
/** Of the attachments that are written at once. */
const MAX_FIELDS = 500;
const MAX_WRITE_BYTES = 2 ** 20;

type Field = readonly [name: string | number, json: Uint8Array];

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
    const sizes = { rows, parts: work.chunks.length, cost: Math.ceil(totalCost(work.chunks)), done: 0 };
    const memory = { room, written: 0 };
    const needs = { sharedKey: keyOf(work.shared), workLimit: work.workLimit };
    const origin = { owner, createdAt, trace: currentTrace(), repeatKey, fingerprint: idempotency?.fingerprint };
    const record = fieldsOf({ version: FORMAT_VERSION, type, status, ...origin, ...sizes, ...memory, ...needs });
    return JSON.parse(String(await this.run('admit', id, JSON.stringify(terms), ...record))) as Admission;
  }

  /** False if the job has lapsed or finished. */
  async addAttachments(id: string, attachments: Attachments): Promise<boolean> {
    let [page, bytes] = [[] as Field[], 0];
    for (const [key, json] of Object.entries(attachments)) {
      if (page.length === MAX_FIELDS || bytes >= MAX_WRITE_BYTES) {
        if (!(await this.fill(id, page))) return false;
        [page, bytes] = [[], 0];
      }
      page.push([attachedFieldOf(key), json]);
      bytes += json.length;
    }
    return this.fill(id, page);
  }

  /** False if the job has lapsed or finished. */
  addChunks(id: string, first: number, chunks: Work['chunks']): Promise<boolean> {
    return this.fill(
      id,
      chunks.map(({ input }, at) => [first + at, input]),
    );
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
    const reply = (await this.run('claim', id, index)) as [(Buffer | null)[], number, Buffer | null] | null;
    if (!reply) return undefined;
    const [[type, shared, key, trace, workLimit, worked], tries, chunk] = reply;
    const sharedKey = shared ? keyOf(shared) : String(key);
    // Copied, since a reply is a view of a larger buffer, all of which would be sent to the worker with it.
    return {
      type: String(type) as WorkType,
      sharedKey,
      given: shared ? { [sharedKey]: new Uint8Array(shared) } : {},
      workLimit: workLimit ? Number(workLimit) : undefined,
      doneBefore: Number(worked),
      trace: trace?.toString(),
      tries,
      chunk: chunk && new Uint8Array(chunk),
    };
  }

  /** Undefined once the job has finished. */
  async attachments(id: string, keys: readonly string[]): Promise<Attachments | undefined> {
    const found = await this.redis.hmgetBuffer(keysOf(id).chunks, ...keys.map(attachedFieldOf));
    if (!found.every((json) => json !== null)) return undefined;
    return Object.fromEntries(found.map((json, at) => [keys[at], new Uint8Array(json)]));
  }

  async handBack({ id, index }: Ticket): Promise<void> {
    await this.run('handBack', id, index);
  }

  /** Records a chunk's progress, and says whether it is still wanted. */
  async report({ id, index, cost }: Ticket, fraction: number): Promise<boolean> {
    return (await this.run('report', id, index, Math.floor(fraction * cost))) !== null;
  }

  /** Records a chunk's output, and says whether all are now solved. */
  async keep({ id, index, cost }: Ticket, solved: SolvedChunk | undefined): Promise<boolean> {
    const outputs = solved ? [asBuffer(solved.output), Math.round(solved.work)] : [];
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

  private async fill(id: string, fields: readonly Field[]): Promise<boolean> {
    const bytes = fields.reduce((sum, [, json]) => sum + json.length, 0);
    const args = fields.flatMap(([name, json]) => [name, asBuffer(json)]);
    return (await this.run('fill', id, this.lease, bytes, ...args)) !== null;
  }
}
