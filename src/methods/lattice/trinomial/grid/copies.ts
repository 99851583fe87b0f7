// Copies of a mesh's values share buffers, since allocating one each would cost as much as their time steps.

/** 2 MB, which holds a year of daily meshes and serves one induction after another. */
const RETAINED_DOUBLES = 1 << 18;
/** 64 KB: enough for many small meshes, and little to keep from the collector when only one of them is still in use. */
const OVERFLOW_DOUBLES = 8192;

let retained: Float64Array | undefined;
let pool: Float64Array = new Float64Array(0);
let pooled = 0;

/** To be called before an induction. It spoils the value functions of all earlier ones. */
export function releaseCopies(): void {
  pool = retained ??= new Float64Array(RETAINED_DOUBLES);
  pooled = 0;
}

export function copyOf(values: Float64Array): Float64Array {
  if (pooled + values.length > pool.length) {
    pool = new Float64Array(Math.max(OVERFLOW_DOUBLES, values.length));
    pooled = 0;
  }
  pool.set(values, pooled);
  return pool.subarray(pooled, (pooled += values.length));
}
