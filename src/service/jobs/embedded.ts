import { totalCost } from '../../pricing/work-items.ts';
import { solveInPool } from '../pool/books.ts';
import { fitsSecondPool } from '../books/limits.ts';
import type { Work } from '../books/work.ts';
import { Pool } from '../pool/pool.ts';
import type { Settings } from '../settings.ts';
import { currentTrace, inSpan } from '../tracing/spans.ts';
import { VERSION } from '../version.ts';
import { checkRepeat, type Idempotency } from './idempotency.ts';
import {
  type Backlog,
  failureOf,
  finishingTimes,
  isFinished,
  type Jobs,
  type Log,
  NEARLY_DONE,
  newestFirst,
  newJob,
  type Owners,
  positionOf,
} from './jobs.ts';
import { bytesOf, doesNotFit, footprintOf, tooManyJobs } from './room.ts';
import type { JobState } from './schemas.ts';

/** Jobs that run together take turns chunk by chunk, so a small one need not wait for a large one to end. */
const MAX_RUNNING = 4;
/** A chunk of over this many microseconds would keep a shared thread from callers who wait. */
const LONG_CHUNK = 1e6;

interface EmbeddedJob {
  readonly owner: string;
  readonly idempotency: Idempotency | undefined;
  /** The span that submitted the job. */
  readonly trace: string | undefined;
  readonly stop: AbortController;
  state: JobState;
  bytes: number;
  parts: readonly Uint8Array[];
  expiry?: NodeJS.Timeout;
}

/** Jobs in this process's memory, solved by its own workers. They are lost when it stops. */
export class EmbeddedJobs implements Jobs {
  private readonly entries = new Map<string, EmbeddedJob>();
  private readonly byIdempotencyKey = new Map<string, EmbeddedJob>();
  /** Oldest first. */
  private readonly waiting = new Map<EmbeddedJob, Work>();
  private running = 0;
  private failed = 0;
  private bytes = 0;
  private readonly settings: Settings;
  private readonly pool: Pool;
  /** Started by the first job with a long chunk. */
  private longPool: Pool | undefined;
  private readonly log: Log;

  constructor(settings: Settings, pool: Pool, log: Log) {
    this.settings = settings;
    this.pool = pool;
    this.log = log;
  }

  submit(owner: string, work: Work, idempotency?: Idempotency): Promise<JobState> {
    const earlier = idempotency && this.byIdempotencyKey.get(idempotency.key);
    if (earlier) {
      checkRepeat(idempotency, earlier.idempotency?.fingerprint);
      return Promise.resolve(earlier.state);
    }
    const { JOB_LIMIT, JOB_MEMORY_MB } = this.settings;
    if (this.running + this.waiting.size >= JOB_LIMIT) throw tooManyJobs(JOB_LIMIT);
    const [bytes, capacity] = [footprintOf(work), JOB_MEMORY_MB * 2 ** 20];
    if (this.bytes + bytes > capacity) throw doesNotFit(bytes, capacity);
    const state = newJob(work);
    const entry: EmbeddedJob = {
      owner,
      idempotency,
      trace: currentTrace(),
      stop: new AbortController(),
      state,
      bytes,
      parts: [],
    };
    this.bytes += bytes;
    if (idempotency) this.byIdempotencyKey.set(idempotency.key, entry);
    this.entries.set(state.id, entry);
    this.waiting.set(entry, work);
    this.startWaiting();
    return Promise.resolve(state);
  }

  find(owners: Owners, id: string): Promise<JobState | undefined> {
    return Promise.resolve(this.owned(owners, id)?.state);
  }

  list(owners: Owners, count: number, before?: string): Promise<JobState[]> {
    const own = [...this.entries.values()].flatMap(({ owner, state }) => (owners.includes(owner) ? state : []));
    return Promise.resolve(newestFirst(before ? own.filter((job) => positionOf(job) < before) : own, count));
  }

  cancel(owners: Owners, id: string): Promise<JobState | undefined> {
    const entry = this.owned(owners, id);
    if (entry) this.finish(entry, { status: 'cancelled' });
    return Promise.resolve(entry?.state);
  }

  parts(id: string): readonly Uint8Array[] {
    const entry = this.entries.get(id);
    if (!entry) throw new Error('The job expired while its result was being read.');
    return entry.parts;
  }

  backlog(): Promise<Backlog> {
    const unfinished = [...this.entries.values()].flatMap(({ state }) => (isFinished(state) ? [] : state));
    const queued = unfinished.filter(({ status }) => status === 'queued').length;
    const chunks = [...this.waiting.values()].flatMap((work) => work.chunks);
    return Promise.resolve({
      queued,
      running: unfinished.length - queued,
      chunks: chunks.length,
      workSeconds: totalCost(chunks) / 1e6,
      oldestCreatedAt: unfinished.at(0)?.createdAt,
      failed: this.failed,
    });
  }

  async close(): Promise<void> {
    this.waiting.clear();
    for (const entry of this.entries.values()) {
      this.finish(entry, { status: 'cancelled' });
      clearTimeout(entry.expiry);
    }
    await this.longPool?.close();
  }

  private owned(owners: Owners, id: string): EmbeddedJob | undefined {
    const entry = this.entries.get(id);
    return entry && owners.includes(entry.owner) ? entry : undefined;
  }

  private startWaiting(): void {
    for (const [entry, work] of this.waiting) {
      if (this.running >= MAX_RUNNING) return;
      this.waiting.delete(entry);
      void this.run(entry, work);
    }
  }

  private async run(entry: EmbeddedJob, work: Work): Promise<void> {
    this.running++;
    const { signal } = entry.stop;
    const onProgress = (fraction: number) => {
      const progress = Math.max(Math.min(fraction, NEARLY_DONE), entry.state.progress);
      if (!isFinished(entry.state)) entry.state = { ...entry.state, status: 'running', progress };
    };
    try {
      const long = fitsSecondPool(this.settings) && work.chunks.some(({ cost }) => cost > LONG_CHUNK);
      const pool = long ? (this.longPool ??= new Pool(this.settings)) : this.pool;
      const span = { parent: entry.trace, attributes: { 'corridor.job.id': entry.state.id } };
      const parts = await inSpan('job', span, () => solveInPool(pool, work, { priority: 'job', signal, onProgress }));
      this.finish(entry, { status: 'done', progress: 1, release: VERSION }, parts);
    } catch (error) {
      if (!signal.aborted) this.finish(entry, { status: 'failed', error: failureOf(error, entry.state.id, this.log) });
    }
    this.running--;
    this.startWaiting();
  }

  private finish(entry: EmbeddedJob, outcome: Partial<JobState>, parts: readonly Uint8Array[] = []): void {
    if (isFinished(entry.state)) return;
    const { JOB_KEEP_SECONDS } = this.settings;
    entry.state = { ...entry.state, ...outcome, ...finishingTimes(JOB_KEEP_SECONDS) };
    if (outcome.status === 'failed') this.failed++;
    entry.stop.abort();
    this.waiting.delete(entry);
    this.bytes += bytesOf(parts) - entry.bytes;
    entry.bytes = bytesOf(parts);
    entry.parts = parts;
    entry.expiry = setTimeout(() => {
      this.entries.delete(entry.state.id);
      if (entry.idempotency) this.byIdempotencyKey.delete(entry.idempotency.key);
      this.bytes -= entry.bytes;
    }, 1000 * JOB_KEEP_SECONDS);
  }
}
