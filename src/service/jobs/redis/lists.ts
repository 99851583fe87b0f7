import type { Redis } from 'ioredis';
import { newestFirst, type Owners, positionOf } from '../jobs.ts';
import type { JobState } from '../schemas.ts';
import { ID_LENGTH, listKeyOf, LONGEST_LIFE_MILLISECONDS, RECORD_PREFIX } from './format.ts';
import { readRecord } from './record.ts';

/** In milliseconds. The search is repeated, since during an upgrade an old replica goes on accepting jobs. */
const SEARCH_INTERVAL = 300_000;
/** Keys or entries are read this many at a time, or more. */
const PAGE = 200;

/** Each owner's jobs in order of age. `admit` adds to the lists; entries outlive their jobs until they are noticed. */
export class Lists {
  private readonly redis: Redis;
  private searchedAt = -Infinity;

  constructor(redis: Redis) {
    this.redis = redis;
  }

  async read(owners: Owners, count: number, before: string | undefined): Promise<JobState[]> {
    if (performance.now() - this.searchedAt > SEARCH_INTERVAL) await this.enlistVersionOne();
    const lists = await Promise.all([...new Set(owners)].map((owner) => this.readOne(listKeyOf(owner), count, before)));
    return newestFirst(lists.flat(), count);
  }

  private async readOne(list: string, count: number, before: string | undefined): Promise<JobState[]> {
    const jobs: JobState[] = [];
    for (let last = before; jobs.length < count;) {
      const positions = await this.redis.zrevrangebylex(list, last ? `(${last}` : '+', '-', 'LIMIT', 0, PAGE);
      const records = await Promise.all(positions.map((at) => readRecord(this.redis, at.slice(-ID_LENGTH))));
      jobs.push(...records.flatMap((record) => (record?.accepted ? record.state : [])));
      const expired = positions.filter((_, at) => !records[at]);
      if (expired.length > 0) await this.redis.zrem(list, ...expired);
      if (positions.length < PAGE) break;
      last = positions.at(-1);
    }
    return jobs;
  }

  /** Format version 1 has no lists, so its jobs are found by their keys. */
  private async enlistVersionOne(): Promise<void> {
    const match = RECORD_PREFIX + '?'.repeat(ID_LENGTH);
    for await (const keys of this.redis.scanStream({ match, count: 5 * PAGE }) as AsyncIterable<string[]>) {
      await Promise.all(keys.map((key) => this.enlist(key.slice(-ID_LENGTH))));
    }
    this.searchedAt = performance.now();
  }

  private async enlist(id: string): Promise<void> {
    const record = await readRecord(this.redis, id);
    if (record?.version !== 1) return;
    const list = listKeyOf(record.owner);
    await Promise.all([
      this.redis.zadd(list, 0, positionOf(record.state)),
      this.redis.pexpire(list, LONGEST_LIFE_MILLISECONDS),
    ]);
  }
}
