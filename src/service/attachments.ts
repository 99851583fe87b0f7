// JSON that many parts of some work need, such as a market. It is named by its digest, so that it is stored once for a
// job, and is sent to a thread or a runner only while that lacks it.
import { createHash } from 'node:crypto';

/** By key. */
export type Attachments = Readonly<Record<string, Uint8Array>>;

/** Up to this many bytes are cheaper to send and parse again than to look for. */
export const SMALL_ATTACHMENT = 2048;

/** 132 bits of SHA-256. */
const KEY_LENGTH = 22;

export const keyOf = (bytes: Uint8Array): string =>
  createHash('sha256').update(bytes).digest('base64url').slice(0, KEY_LENGTH);

/** Adds a value's JSON, and gives its key. */
export function attach(attachments: Record<string, Uint8Array>, json: string): string {
  const bytes = new TextEncoder().encode(json);
  const key = keyOf(bytes);
  attachments[key] ??= bytes;
  return key;
}

export const pick = (attachments: Attachments, keys: readonly string[]): Attachments =>
  Object.fromEntries(keys.map((key) => [key, attachments[key]]));

const values = new WeakMap<Uint8Array, unknown>();

/** Parsed once for as long as its bytes are held, so nothing may change it. */
export function parsed(bytes: Uint8Array): unknown {
  if (!values.has(bytes)) values.set(bytes, JSON.parse(new TextDecoder().decode(bytes)));
  return values.get(bytes);
}

/** The attachments that were used last, up to so many bytes. */
export class RecentAttachments {
  /** In the order of their last use. */
  private readonly held = new Map<string, Uint8Array>();
  private bytes = 0;

  constructor(private readonly maxBytes: number) {}

  /** Those of the keys that are neither held nor `given`. */
  lacking(keys: readonly string[], given: Attachments = {}): string[] {
    return keys.filter((key) => !this.held.has(key) && !Object.hasOwn(given, key));
  }

  /** All of the keys, none of which may be lacking. They stay held even if they alone are over the limit. */
  use(keys: readonly string[], given: Attachments): Attachments {
    const used = Object.fromEntries(keys.map((key) => [key, this.held.get(key) ?? given[key]]));
    for (const [key, bytes] of Object.entries(used)) {
      if (bytes.length <= SMALL_ATTACHMENT) continue;
      if (!this.held.delete(key)) this.bytes += bytes.length;
      this.held.set(key, bytes);
    }
    for (const [key, { length }] of this.held) {
      if (this.bytes <= this.maxBytes || Object.hasOwn(used, key)) break;
      this.held.delete(key);
      this.bytes -= length;
    }
    return used;
  }
}
