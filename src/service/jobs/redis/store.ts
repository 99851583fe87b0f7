import type { Redis } from 'ioredis';
import { totalCost } from '../../../pricing/pieces.ts';
import { asBuffer, type Work, type WorkType } from '../../books/work.ts';
import { type Problem, ServiceError } from '../../problem.ts';
import type { Settings } from '../../settings.ts';
import { finishingTimes, NEARLY_DONE } from '../jobs.ts';
import type { JobState } from '../schemas.ts';
import { ABANDON_MILLISECONDS, FORMAT_VERSION, keysOf, type Ticket, UNFINISHED_KEY } from './format.ts';
import { SCRIPTS } from './scripts.ts';

type Script = keyof typeof SCRIPTS;
type Argument = string | number | Buffer;

export interface Claim extends Pick<Work, 'type' | 'shared'> {
  /** How often the chunk has been taken, this time included. */
  readonly tries: number;
  /** Null if its output is already stored. */
  readonly chunk: Uint8Array | null;
}

export type Ending =
  | { readonly status: 'done'; readonly answer?: Uint8Array }
  | { readonly status: 'failed'; readonly error: Problem }
  | { readonly status: 'cancelled' };

const STATE_FIELDS = 'version owner type status rows cost done createdAt finishedAt expiresAt error'.split(' ');
/** Outputs are fetched this many at a time. */
const PAGE = 8;

/** Jobs as Redis holds them. The queue of their chunks is BullMQ's. */
export class Store {
  private readonly redis: Redis;
  private readonly settings: Settings;

  constructor(redis: Redis, settings: Settings) {
    this.redis = redis;
    this.settings = settings;
    for (const [name, lua] of Object.entries(SCRIPTS)) redis.defineCommand(`${name}Job`, { numberOfKeys: 4, lua });
  }

  /** False if there are too many unfinished jobs. */
  async admit(owner: string, { id, status, createdAt }: JobState, work: Work): Promise<boolean> {
    const { type, rows, shared, chunks } = work;
    const sizes = { rows, parts: chunks.length, cost: Math.ceil(totalCost(chunks)), done: 0 };
    const record = { version: FORMAT_VERSION, owner, type, status, createdAt, ...sizes, shared: asBuffer(shared) };
    const now = Date.now();
    const admission = [id, now, now + ABANDON_MILLISECONDS, this.settings.JOB_LIMIT];
    return (await this.run('admit', id, ...admission, ...Object.entries(record).flat())) !== null;
  }

  async addChunks(id: string, first: number, chunks: Work['chunks']): Promise<void> {
    await this.run('fill', id, ...chunks.flatMap(({ input }, at) => [first + at, asBuffer(input)]));
  }

  async read(owner: string, id: string): Promise<JobState | undefined> {
    const values = await this.redis.hmget(keysOf(id).record, ...STATE_FIELDS);
    const stored = Object.fromEntries(STATE_FIELDS.map((field, at) => [field, values[at] ?? undefined]));
    if (stored.owner !== owner) return undefined;
    if (Number(stored.version) !== FORMAT_VERSION) {
      const detail = `This job is stored in format ${String(stored.version)}, and this server reads format ${FORMAT_VERSION}.`;
      throw new ServiceError('unavailable', detail);
    }
    const { type, status, createdAt, finishedAt, expiresAt } = stored as unknown as JobState;
    const progress = status === 'done' ? 1 : Math.min(Number(stored.done) / (Number(stored.cost) || 1), NEARLY_DONE);
    const error = stored.error === undefined ? undefined : (JSON.parse(stored.error) as Problem);
    return { id, type, status, progress, rows: Number(stored.rows), createdAt, finishedAt, expiresAt, error };
  }

  /** Undefined once the job has finished, as for the next two. */
  async claim({ id, index }: Ticket): Promise<Claim | undefined> {
    const reply = (await this.run('claim', id, index)) as [Buffer, Buffer, number, Buffer | null] | null;
    if (!reply) return undefined;
    const [type, shared, tries, chunk] = reply;
    // Copied, since a reply is a view of a larger buffer, all of which would be sent to the worker with it.
    return {
      type: type.toString() as WorkType,
      shared: new Uint8Array(shared),
      tries,
      chunk: chunk && new Uint8Array(chunk),
    };
  }

  /** Records a chunk's progress, and says whether it is still wanted. */
  async report({ id, index, cost }: Ticket, share: number): Promise<boolean> {
    return (await this.run('report', id, index, Math.floor(share * cost))) !== null;
  }

  /** Records a chunk's output, and says whether all are now solved. */
  async keep({ id, index, cost }: Ticket, output: Uint8Array | undefined): Promise<boolean> {
    return (await this.run('store', id, index, Math.floor(cost), ...(output ? [asBuffer(output)] : []))) !== null;
  }

  /** Does nothing to a job that has already finished. */
  async finish(id: string, ending: Ending): Promise<void> {
    const { JOB_KEEP_SECONDS } = this.settings;
    const answer = ending.status === 'done' && ending.answer ? asBuffer(ending.answer) : '';
    const error = ending.status === 'failed' ? ['error', JSON.stringify(ending.error)] : [];
    const fields = [...Object.entries(finishingTimes(JOB_KEEP_SECONDS)).flat(), ...error];
    await this.run('finish', id, id, ending.status, Math.ceil(1000 * JOB_KEEP_SECONDS), answer, ...fields);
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

  /** In bytes. `capacity` is Infinity unless Redis has a maxmemory. */
  async memory(): Promise<{ used: number; capacity: number }> {
    const info = await this.redis.info('memory');
    const figure = (name: string) => Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(info)?.[1] ?? 0);
    return { used: figure('used_memory'), capacity: figure('maxmemory') || Infinity };
  }

  private run(script: Script, id: string, ...args: Argument[]): Promise<unknown> {
    const commands = this.redis as unknown as Record<`${Script}JobBuffer`, (...all: Argument[]) => Promise<unknown>>;
    const { record, chunks, outputs } = keysOf(id);
    return commands[`${script}JobBuffer`](record, chunks, outputs, UNFINISHED_KEY, ...args);
  }
}
