// Lets a caller repeat a submission whose answer it never got, without starting a second job.
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ServiceError } from '../problem.ts';

export interface Idempotency {
  /** A digest of the owner and the Idempotency-Key. */
  readonly key: string;
  /** A digest of the request, which tells a repeat from another request under the same key. */
  readonly fingerprint: string;
}

const SANE_KEY = /^[ -~]{1,255}$/;
/** A body is digested this many bytes at a time, and other callers get a turn in between. */
const SLICE = 2 ** 20;

/** Beside its `bytes`, `body` holds all that says how they are read. */
export async function idempotencyOf(
  owner: string,
  header: string | string[] | undefined,
  { bytes, ...reading }: { readonly bytes: Uint8Array },
): Promise<Idempotency | undefined> {
  if (header === undefined) return undefined;
  if (typeof header !== 'string' || !SANE_KEY.test(header)) {
    throw new ServiceError('invalid', 'The header Idempotency-Key must be 1 to 255 printable ASCII characters.');
  }
  const request = createHash('sha256').update(JSON.stringify(reading));
  for (let start = 0; start < bytes.length; start += SLICE) {
    request.update(bytes.subarray(start, start + SLICE));
    await nextTurn();
  }
  const key = createHash('sha256').update(`${owner}\n${header}`);
  return { key: key.digest('hex'), fingerprint: request.digest('hex') };
}

/** Throws unless the request is the one that was first sent with its key. */
export function checkRepeat(repeat: Idempotency | undefined, firstFingerprint: string | undefined): void {
  if (repeat?.fingerprint === firstFingerprint) return;
  const detail = 'This Idempotency-Key belongs to a job with another body or query. Give each job a key of its own.';
  throw new ServiceError('idempotency-key-reused', detail);
}
