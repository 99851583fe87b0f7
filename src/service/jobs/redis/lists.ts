import type { Redis } from 'ioredis';
import { type Jobs, newestFirst, positionOf } from '../jobs.ts';
import type { JobState } from '../schemas.ts';
import { ID_LENGTH, listKeyOf, MAX_LIFE_MILLISECONDS, RECORD_PREFIX } from './format.ts';
import { readRecord } from './record.ts';

/** In milliseconds. The search is repeated, since during an upgrade an old replica goes on accepting jobs. */
const SEARCH_INTERVAL = 300_000;
/** Keys or entries are read this many at a time, or more. */
const PAGE = 200;

async function readList(redis: Redis, list: string, count: number, before: string | undefined): Promise<JobState[]> {
  const jobs: JobState[] = [];
  for (let last = before; jobs.length < count;) {
    const positions = await redis.zrevrangebylex(list, last ? `(${last}` : '+', '-', 'LIMIT', 0, PAGE);
    const records = await Promise.all(positions.map((at) => readRecord(redis, at.slice(-ID_LENGTH))));
    jobs.push(...records.flatMap((record) => (record?.accepted ? record.state : [])));
    const expired = positions.filter((_, at) => !records[at]);
    if (expired.length > 0) await redis.zrem(list, ...expired);
    if (positions.length < PAGE) break;
    last = positions.at(-1);
  }
  return jobs;
}

async function enlistIfVersionOne(redis: Redis, id: string): Promise<void> {
  const record = await readRecord(redis, id);
  if (record?.version !== 1) return;
  const list = listKeyOf(record.owner);
  await Promise.all([redis.zadd(list, 0, positionOf(record.state)), redis.pexpire(list, MAX_LIFE_MILLISECONDS)]);
}

/** Each owner's jobs in order of age. `admit` adds to the lists; entries outlive their jobs until they are noticed. */
export function jobLister(redis: Redis): Jobs['list'] {
  let searchedAt = -Infinity;
  return async (owners, count, before) => {
    if (performance.now() - searchedAt > SEARCH_INTERVAL) {
      // Format version 1 has no lists, so its jobs are found by their keys.
      const match = RECORD_PREFIX + '?'.repeat(ID_LENGTH);
      for await (const keys of redis.scanStream({ match, count: 5 * PAGE }) as AsyncIterable<string[]>) {
        await Promise.all(keys.map((key) => enlistIfVersionOne(redis, key.slice(-ID_LENGTH))));
      }
      searchedAt = performance.now();
    }
    const lists = [...new Set(owners)].map((owner) => readList(redis, listKeyOf(owner), count, before));
    return newestFirst((await Promise.all(lists)).flat(), count);
  };
}
