// Arrays that last no longer than one price. They are cut from blocks, since making and collecting a buffer for each
// takes longer than a time step on a small grid. An array keeps its whole block alive, so none belongs in a cache.

/** A larger block gets fresh pages from the system, which makes each array three times as dear. */
const BLOCK_LENGTH = 2 ** 13;

let block = new ArrayBuffer(8 * BLOCK_LENGTH);
let used = 0;

/** Filled with 0. */
export function doubles(length: number): Float64Array {
  if (length > BLOCK_LENGTH / 4) return new Float64Array(length);
  if (used + length > BLOCK_LENGTH) [block, used] = [new ArrayBuffer(8 * BLOCK_LENGTH), 0];
  used += length;
  return new Float64Array(block, 8 * (used - length), length);
}

/** Several times quicker than the array's own `map`. */
export function mapped(values: Float64Array, change: (value: number) => number): Float64Array {
  const changed = doubles(values.length);
  for (let at = 0; at < values.length; at++) changed[at] = change(values[at]);
  return changed;
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = doubles(values.length);
  copy.set(values);
  return copy;
}
