// The keys in Redis. A request is cut into chunks when it is accepted, and each step of a job is one Lua script that is
// harmless when repeated. Version 1, of release 0.1.0, lacks what is marked † or ‡. Version 2, of release 0.2.0,
// lacks what is marked ‡; it has no calibrations, and its requests have fewer fields. In both, a piece holds its own market,
// and until the end the record holds `shared`, the JSON that all chunks need.
//
// corridor:job:ID               hash: version, owner, type, status, rows, parts, cost and done (in microseconds),
//                               createdAt, finishedAt, expiresAt, error. † room and written (in bytes), submitting until it is
//                               accepted, trace, repeatKey, fingerprint, the releases that solved chunks and how many they
//                               signed. ‡ sharedKey, the attachment that all chunks need; workLimit and worked (in microseconds).
// corridor:job:ID:chunks        hash: under N, chunk N's pieces as comma-separated JSON until solved; tries:N, done:N.
//                               ‡ Under attached:KEY, each market and the shared JSON, once.
// corridor:job:ID:outputs       hash: under N, its outputs in the same form. An answer that is not a list replaces them,
//                               under 0; † a portfolio's as its totals, and then its positions 500 at a time.
// corridor:unfinished           sorted set: the ids that count towards JOB_LIMIT.
// corridor:chunks-vVERSION:*    BullMQ queue: a Ticket for each chunk.
// † corridor:list:OWNER         sorted set: MILLISECONDS_ID for each job. Jobs of version 1 are added by a SCAN, at most
//                               every 5 minutes, when a list is asked for.
// † corridor:idempotency:DIGEST string: the id of the job that a key made.
// † corridor:failed             string: the number of jobs that failed.

/**
 * The version of all that is written to Redis: the keys below, and the JSON inside a Work. It goes up whenever an earlier
 * release would misread a new job, as by pricing it without a field that it does not know.
 */
export const FORMAT_VERSION = 3;
/** A job of any of these is read and finished where it lies. */
export const READABLE_VERSIONS = [1, 2, FORMAT_VERSION];
/** The one release that leaves no name on the chunks that it solves. */
export const UNSIGNED_RELEASE = '0.1.0';

export const PREFIX = 'corridor';
/** Each version has a queue of its own, so a runner never takes a chunk that it cannot read. */
export const queueNameOf = (version: number): string => `chunks-v${version}`;

/** The ids of the unfinished jobs, each scored with the time at which it is abandoned. */
export const UNFINISHED_KEY = `${PREFIX}:unfinished`;
/** How many jobs have failed. */
export const FAILED_KEY = `${PREFIX}:failed`;
/** A job that no runner has finished in a week is forgotten. */
export const ABANDON_MILLISECONDS = 7 * 86_400_000;
/** A week to finish, and the longest JOB_KEEP_SECONDS. */
export const MAX_LIFE_MILLISECONDS = 2 * ABANDON_MILLISECONDS;

export const RECORD_PREFIX = `${PREFIX}:job:`;
export const ID_LENGTH = 36;

/** Three hashes: the job's record, and by chunk number the inputs still to solve and the outputs. */
export function keysOf(id: string) {
  const record = `${RECORD_PREFIX}${id}`;
  return { record, chunks: `${record}:chunks`, outputs: `${record}:outputs` };
}

/** In the hash of a job's chunks. */
export const attachedFieldOf = (key: string): string => `attached:${key}`;

/** The positions of an owner's jobs, all scored 0 so that they sort as text. */
export const listKeyOf = (owner: string): string => `${PREFIX}:list:${owner}`;
/** The id of the job that an Idempotency-Key made. */
export const repeatKeyOf = (key: string): string => `${PREFIX}:idempotency:${key}`;

/** The data of an entry in the BullMQ queue. */
export interface Ticket {
  readonly version: number;
  readonly id: string;
  readonly index: number;
  /** In microseconds. */
  readonly cost: number;
  /** The keys of the chunk's markets, from version 3 on. */
  readonly markets?: readonly string[];
}
