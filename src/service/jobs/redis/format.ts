/**
 * The version of all that is written to Redis: the keys below, and the JSON inside a Work. It goes up whenever an earlier
 * release would misread a new job, as by pricing it without a field that it does not know. docs/reference/jobs.md has the format.
 */
export const FORMAT_VERSION = 2;
/** A job of any of these is read and finished where it lies. */
export const READABLE_VERSIONS = [1, FORMAT_VERSION];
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
export const LONGEST_LIFE_MILLISECONDS = 2 * ABANDON_MILLISECONDS;

export const RECORD_PREFIX = `${PREFIX}:job:`;
export const ID_LENGTH = 36;

/** Three hashes: the job's record, and by chunk number the inputs still to solve and the outputs. */
export function keysOf(id: string) {
  const record = `${RECORD_PREFIX}${id}`;
  return { record, chunks: `${record}:chunks`, outputs: `${record}:outputs` };
}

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
}
