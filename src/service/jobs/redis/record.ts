// Reads a job's record, of any format version, as its owner is shown it.
import type { Redis } from 'ioredis';
import type { Problem } from '../../problem.ts';
import { NEARLY_DONE } from '../jobs.ts';
import type { JobState } from '../schemas.ts';
import { keysOf, UNSIGNED_RELEASE } from './format.ts';

export interface JobRecord {
  readonly owner: string;
  readonly version: number;
  /** False while its chunks are still being written. */
  readonly accepted: boolean;
  readonly state: JobState;
}

const FIELDS = [
  ...['version', 'owner', 'submitting', 'type', 'status', 'rows', 'cost', 'done'],
  ...['createdAt', 'finishedAt', 'expiresAt', 'error', 'releases', 'signed'],
];

type Stored = Partial<Record<string, string>>;

function solvedBy({ releases = '', signed }: Stored): Pick<JobState, 'release' | 'warnings'> {
  const all = [...new Set([...(signed === 'all' ? [] : [UNSIGNED_RELEASE]), ...releases.split(' ').filter(Boolean)])];
  const release = all.at(-1);
  if (all.length === 1) return { release };
  const message = `Releases ${all.join(' and ')} each solved a part of this job. Submit it again for the result of one.`;
  return { release, warnings: [{ code: 'mixed-releases', message }] };
}

function stateOf(id: string, stored: Stored): JobState {
  const { type, status, createdAt, finishedAt, expiresAt } = stored as unknown as JobState;
  const progress = status === 'done' ? 1 : Math.min(Number(stored.done) / (Number(stored.cost) || 1), NEARLY_DONE);
  const error = stored.error === undefined ? undefined : (JSON.parse(stored.error) as Problem);
  const state = { id, type, status, progress, rows: Number(stored.rows), createdAt, finishedAt, expiresAt, error };
  return status === 'done' ? { ...state, ...solvedBy(stored) } : state;
}

export async function readRecord(redis: Redis, id: string): Promise<JobRecord | undefined> {
  const values = await redis.hmget(keysOf(id).record, ...FIELDS);
  const stored: Stored = Object.fromEntries(FIELDS.map((field, at) => [field, values[at] ?? undefined]));
  const { owner, version, submitting } = stored;
  if (owner === undefined) return undefined;
  return { owner, version: Number(version), accepted: submitting === undefined, state: stateOf(id, stored) };
}
