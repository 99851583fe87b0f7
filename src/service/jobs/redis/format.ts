/**
 * The version of all that is stored in Redis: the keys below, and the JSON inside a Work. Each version has a queue of
 * its own, so a runner never takes a chunk that it cannot read. docs/jobs.md describes the format.
 */
export const FORMAT_VERSION = 1;

export const PREFIX = 'corridor';
export const QUEUE_NAME = `chunks-v${FORMAT_VERSION}`;

/** The ids of the unfinished jobs, each scored with the time at which it is abandoned. */
export const UNFINISHED_KEY = `${PREFIX}:unfinished`;
/** A job that no runner has finished in a week is forgotten. */
export const ABANDON_MILLISECONDS = 7 * 86_400_000;

/** Three hashes: the job's record, and by chunk number the inputs still to solve and the outputs. */
export function keysOf(id: string) {
  const record = `${PREFIX}:job:${id}`;
  return { record, chunks: `${record}:chunks`, outputs: `${record}:outputs` };
}

/** The data of an entry in the BullMQ queue. */
export interface Ticket {
  readonly version: number;
  readonly id: string;
  readonly index: number;
  /** In microseconds. */
  readonly cost: number;
}
