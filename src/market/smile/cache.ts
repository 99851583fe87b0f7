// Each thread keeps its latest calibrations. They are pure functions of their keys, so no answer depends on this.

export const CACHE_BYTES = 32 * 2 ** 20;

/** In the order of their last use. */
const entries = new Map<string, { readonly value: unknown; readonly bytes: number }>();
let held = 0;

/** What `compute` gives. `key` must hold all that this depends on, and tell it from values of any other type. */
export function cached<Value>(key: string, compute: () => Value, bytesOf: (value: Value) => number): Value {
  let entry = entries.get(key);
  if (entry) entries.delete(key);
  else {
    const value = compute();
    entry = { value, bytes: bytesOf(value) + 2 * key.length };
    held += entry.bytes;
  }
  entries.set(key, entry);
  if (held > CACHE_BYTES) shrinkCache(CACHE_BYTES);
  return entry.value as Value;
}

let keysMade = 0;

/** A few characters that stand for a long key. No other key gets the same, even once this one has been dropped. */
export const shortKey = (key: string): string =>
  cached(
    `key${key}`,
    () => `#${keysMade++};`,
    () => 0,
  );

/** Drops what was used longest ago until at most so many bytes are held, and gives their number. */
export function shrinkCache(max: number): number {
  for (const [key, { bytes }] of entries) {
    if (held <= max) break;
    entries.delete(key);
    held -= bytes;
  }
  return held;
}
